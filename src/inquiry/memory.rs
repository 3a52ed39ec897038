//! The memory that a thread holds. The system tells only the process's, which searches may share.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    #[cfg(test)]
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

/// The bytes that this thread has allocated, less those that it has freed.
pub fn held_by_thread() -> isize {
    HELD.get()
}

/// The most that it has held since the last call.
#[cfg(test)]
pub fn take_peak() -> isize {
    PEAK.replace(HELD.get())
}

fn count(gained: usize, lost: usize) {
    HELD.set(HELD.get().wrapping_add_unsigned(gained).wrapping_sub_unsigned(lost));
    #[cfg(test)]
    PEAK.set(PEAK.get().max(HELD.get()));
}

// SAFETY: every call goes to the system's allocator as it came, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size, layout.size());
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(0, layout.size());
        unsafe { System.dealloc(block, layout) }
    }
}

#[test]
fn one_threads_memory_does_not_count_against_another() {
    let before = held_by_thread();
    let elsewhere = std::thread::spawn(|| (vec![1u8; 1 << 24], held_by_thread()));
    let (_block, held_there) = elsewhere.join().unwrap();
    assert!(held_there > 1 << 23);
    assert!(held_by_thread() - before < 1 << 16);
}
