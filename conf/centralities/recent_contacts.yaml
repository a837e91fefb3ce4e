# The neighbours that a node would infect if its recent contacts came again.
recent_contacts:
  _target_: mec_experiments.centralities.recent_contacts.recent_contacts
  probability: null  # by default, half of the links over the contacts
  half_life: null  # such as 2d; by default, a quarter of the contacts
