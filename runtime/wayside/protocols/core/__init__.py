"""The decisions behind the promises about the wire, for every protocol. Nothing here has a socket or a clock.

`backlog` keeps the scans that a device has yet to show, and `outputs` takes the device from one to the next.
`agenda` chooses between a device's writes and reads, and `bus` between the devices that share a line.
`doubts` says which replies can be believed, and `freshness` which inputs. Times are monotonic nanoseconds.
"""
