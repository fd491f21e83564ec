//! Strings that are compressed while this crate compiles, and read with no `std` and no allocator.
//!
//! ```
//! use tunstall_examples::Messages;
//!
//! assert_eq!(Messages::get(1).unwrap().to_string(), "The battery is low. Connect the charger.");
//! ```

#![no_std]

tunstall::tunstall_strings!(file = "strings.txt", name = Messages);
