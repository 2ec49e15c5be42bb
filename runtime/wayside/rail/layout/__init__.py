"""layout.yaml's tracks, crossings and interlockings, and the checks on them."""
