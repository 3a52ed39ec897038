//! What the index of books holds, and how its theorems are ranked.
