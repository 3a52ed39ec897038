//! Digits, machine words and arrays of a fixed size.

use crate::{APP, by, checked, repair, search_hiding};

#[test]
fn a_number_in_digits_is_below_a_power_of_its_base() {
    let bits = "(defun worth (bits n) (if (zp n) 0 (+ (if (car bits) 1 0) (* 2 (worth (cdr bits) (- n 1))))))";
    repair(&[bits], "(defthm fits (< (worth bits 128) (expt 2 128)))", &[]).is_small(3);
}

#[test]
fn a_decimal_number_is_below_a_power_of_ten() {
    let dial = "(defun dialled (keys n)
          (if (zp n) 0 (+ (if (equal (car keys) 'nine) 9 0) (* 10 (dialled (cdr keys) (- n 1))))))";
    repair(&[dial], "(defthm short (< (dialled keys 60) (expt 10 60)))", &[]).is_small(3);
}

#[test]
fn joined_digits_are_shifted_by_a_power() {
    let octal = "(defun octal (ds) (if (endp ds) 0 (+ (nfix (car ds)) (* 8 (octal (cdr ds))))))
        (defun backwards (ds) (if (endp ds) nil (app (backwards (cdr ds)) (list (car ds)))))
        (defun from-left (ds) (if (endp ds) 0 (+ (* (nfix (car ds)) (expt 8 (len (cdr ds)))) (from-left (cdr ds)))))";
    repair(&[APP, octal], "(defthm either-end (equal (octal (backwards ds)) (from-left ds)))", &[])
        .is_small(4);
}

#[test]
fn an_accumulated_number_is_shifted_by_a_power() {
    let minutes = "(defun scan (fields so-far) (if (endp fields) so-far (scan (cdr fields) (+ (nfix (car fields)) (* 60 so-far)))))";
    let theorem =
        "(defthm leading-one (equal (scan fields 1) (+ (expt 60 (len fields)) (scan fields 0))))";
    repair(&[minutes], theorem, &[]).is_small(3);
}

#[test]
fn a_book_on_bits_is_offered_unless_it_is_hidden() {
    let masks = ["(defun keep (mask word) (logand mask word))"];
    let theorem = "(defthm keep-twice (equal (keep m (keep m w)) (keep m w)))";
    let flags = ["--engines", "hints", "--budget", "20"];
    checked(search_hiding("", &masks, theorem, &flags), &masks, theorem).has("include-book");
    let hidden = search_hiding(".", &masks, theorem, &["--engines", "hints", "--budget", "2"]);
    assert!(!["ihs", "bitops"].iter().any(|it| hidden.0["events"].to_string().contains(it)));
}

#[test]
fn flags_that_are_set_stay_within_their_word() {
    let flags = ["(defun raise-all (masks word) (if (endp masks) word (raise-all (cdr masks) (logior (car masks) word))))
        (defun wordsp (masks) (or (endp masks) (and (unsigned-byte-p 24 (car masks)) (wordsp (cdr masks)))))
        (in-theory (disable unsigned-byte-p logior))"];
    let theorem = "(defthm stays (implies (and (wordsp masks) (unsigned-byte-p 24 word)) (unsigned-byte-p 24 (raise-all masks word))))";
    checked(search_hiding("", &flags, theorem, &[]), &flags, theorem).has("include-book");
}

#[test]
fn a_loop_over_a_fixed_array_keeps_its_type() {
    let meters = "(defstobj meters (readings :type (array (integer 0 *) (48)) :initially 0))
        (defun reset-from (i meters)
          (declare (xargs :stobjs meters :verify-guards nil))
          (if (zp i) meters (let ((meters (update-readingsi (- i 1) 0 meters))) (reset-from (- i 1) meters))))";
    let theorem = "(defthm still-meters (implies (and (metersp meters) (<= i 48)) (metersp (reset-from i meters))))";
    assert!(!repair(&[meters], theorem, &[]).events()[0].contains("48"));
}

#[test]
fn a_table_of_a_fixed_size_is_taken_to_have_any() {
    let seats =
        "(defun freep (n seats) (or (zp n) (and (not (nth (- n 1) seats)) (freep (- n 1) seats))))";
    let theorem =
        "(defthm still-free (implies (and (equal (len seats) 300) (freep 300 seats) (natp i))
        (freep 300 (update-nth i nil seats))))";
    by("generalize,explore", &[seats], theorem).is_small(3);
}

#[test]
fn a_carry_counts_in_a_sum() {
    let book = "(defun worth (x) (if (endp x) 0 (+ (if (car x) 1 0) (* 2 (worth (cdr x))))))
        (defun ripple (x y c)
          (declare (xargs :measure (+ (len x) (len y))))
          (if (and (endp x) (endp y)) (list c)
            (cons (xor (car x) (xor (car y) c)) (ripple (cdr x) (cdr y) (if (car x) (or (car y) c) (and (car y) c))))))";
    let theorem = "(defthm adds (equal (worth (ripple x y nil)) (+ (worth x) (worth y))))";
    repair(&[book], theorem, &[]).is_small(1);
}

#[test]
fn a_sum_of_several_terms_is_written_with_one_plus() {
    let book = "(defun fares (x base total) (if (endp x) total (fares (cdr x) base (+ total base (nfix (car x)) 2))))
        (defun miles (x) (if (endp x) 0 (+ (nfix (car x)) (miles (cdr x)))))";
    let theorem = "(defthm free-base (equal (fares x 0 0) (+ (miles x) (* 2 (len x)))))";
    repair(&[book], theorem, &[]).has("(+ total (miles x) ").adds(1);
}
