//! The index, on a small project and with real ACL2. The system books are left out, by the setting
//! `index = "projects"`.

mod advice;
mod looking_up;
mod own_project;
mod project;
mod upkeep;
