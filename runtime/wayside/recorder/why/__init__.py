"""Why a variable has its value: the inputs, events and timers behind it."""
