//! The order in which a search does its work, and where it stops.
