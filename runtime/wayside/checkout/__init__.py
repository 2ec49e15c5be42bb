"""`wayside checkout`: testing a site's wiring point by point, with the logic off.

It runs as two processes. The command's own only carries lines to and from the terminal (`terminal.py`). The
*field process* talks to the devices and keeps the time (`field_process.py`). So a terminal that is blocked,
stopped or gone cannot keep an output on, and whichever process outlives the other makes the outputs safe.

The decisions have no socket and no clock: `procedure.py` asks the questions, `outputs.py` limits a drive, and
`inputs.py` tells a change from noise or an outage.
"""
