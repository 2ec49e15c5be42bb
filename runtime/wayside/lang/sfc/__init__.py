"""Sequential function charts: one model for the text and the drawing, and its lowering to ST statements."""
