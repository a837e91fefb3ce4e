"""What all outputs share: colours, file names, escaping, and one table with its writer."""
