"""The Modbus/TCP client. `plan`, `messages` and `blocks` are pure; `line` and `device` use sockets."""
