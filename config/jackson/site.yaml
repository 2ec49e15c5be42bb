format: 1
name: Jackson
description: U.S. 127 over the Michigan Central, with flashers and rising road barriers.
scan: 10ms
logic: [shaft.st, barrier.st, main.st]
io_map: ../../io_maps/jackson.yaml
opcua: {listen: "127.0.0.1:4840"}
web: {listen: "127.0.0.1:8080"}
modbus: {listen: "127.0.0.1:5502"}
