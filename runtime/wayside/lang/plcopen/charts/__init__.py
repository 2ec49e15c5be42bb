"""Sequential function charts as they are drawn, read into the model of `wayside.lang.sfc`."""
