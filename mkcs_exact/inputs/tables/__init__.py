"""Tables: files, sheets and frames whose rows and columns mean what their content or the user says."""
