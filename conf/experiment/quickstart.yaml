# @package _global_
# The default grid on three networks that need no download.
name: quickstart
