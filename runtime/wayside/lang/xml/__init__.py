"""What the front ends for XML files share: a safe reader, and the Structured Text inside the elements."""
