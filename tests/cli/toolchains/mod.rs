//! Finding the compiler and the bases, with each package manager and with none.
