//! Ways around the gate, and improvements that it must let through.
