"""The Modbus/TCP client. `plan`, `messages` and `blocks` are pure; `line` and `driver` use sockets."""
