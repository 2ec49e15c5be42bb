"""What trains got in the field, worked out from the recorded tags."""
