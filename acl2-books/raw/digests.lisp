; What a proof that passes rested on, for the day when it fails.  src/acl2/digest.rs reads it.  This
; runs after every event, so what acl2ml has been told once is not sent again.

(in-package "ACL2ML-RAW")

(defvar *remembering* nil "From the start of a session, until acl2ml says that it keeps no digests.")
(defvar *induction* nil "The first that ACL2 has chosen since the last event.")
(defvar *told* (make-hash-table :test 'eq) "For each name, the formula and the classes that were sent.")
(defvar *name-codes* (make-hash-table :test 'eq))

(defconstant +largest-fact+ 1500 "In conses.  A larger formula is neither kept nor compared.")
(defconstant +most-rivals+ 300 "Of the rules for one function.  With more, none is called new.")
(defconstant +most-contested+ 24 "The functions whose rules are noted.")

(defun remember (on) (setq *remembering* on) nil)

(defun note-summary (original args)
  (let ((attempt *attempt*) (induction (shiftf *induction* nil)))
    (when attempt
      (setf (attempt-ttree attempt) (ignore-errors (global accumulated-ttree))
            (attempt-induction attempt) induction)))
  (apply original args))

(defun note-first-induction (original args)
  (let ((best (apply original args)))
    (when (and best (eq (second args) 'acl2::score) (not *induction*))
      (setq *induction* (ignore-errors (acl2::access acl2::candidate (car best) :induction-term))))
    best))

(defun runes-used (attempt)
  (loop for rune in (acl2::all-runes-in-ttree (attempt-ttree attempt) nil)
        when (second rune) collect rune))

(defun formula-of (name)
  (or (property name 'acl2::theorem) (property name 'acl2::unnormalized-body)))

(defun fact (name)
  "(name formula classes book).  A function's formula is a lambda, and it has no classes."
  (let* ((theorem (property name 'acl2::theorem))
         (formula (or theorem
                      (list 'lambda (property name 'acl2::formals) (formula-of name)))))
    (list name
          (and (>= (room-left formula +largest-fact+ 200) 0) formula)
          (and theorem (mapcar #'car (property name 'acl2::classes)))
          (book-of name))))

(defun name-code (name)
  "A number for the name that is the same in every Lisp."
  (or (gethash name *name-codes*)
      (setf (gethash name *name-codes*)
            (let ((code 0))
              (loop for character across (symbol-name name)
                    do (setq code (mod (+ (* code 257) (char-code character)) 65521)))
              code))))

(defun enabled-rules (function)
  "The runes of those that rewrite its calls."
  (loop with ens = (acl2::ens acl2::*the-live-state*)
        for rule in (property function 'acl2::lemmas)
        when (acl2::enabled-numep (acl2::access acl2::rewrite-rule rule :nume) ens)
          collect (acl2::access acl2::rewrite-rule rule :rune)))

(defun rivals (goal runes)
  "For the functions that the proof is likely to meet, the codes of their enabled rules."
  (let ((functions (add-functions goal nil)) (found nil) (count 0))
    (dolist (rune runes)
      (when (and (member (car rune) '(:definition :rewrite)) (not (property (second rune) 'acl2::predefined)))
        (setq functions (add-functions (formula-of (second rune)) functions))))
    (dolist (function (nreverse functions) found)
      (unless (or (assoc function found :test #'eq)
                  (nthcdr +most-rivals+ (property function 'acl2::lemmas)))
        (push (cons function (loop for rune in (enabled-rules function) collect (name-code (second rune))))
              found)
        (when (>= (incf count) +most-contested+) (return found))))))

(defun names-relied-on (attempt runes goal)
  "The event's own name, what its proof used, and what it mentions; but nothing else that it defines."
  (let* ((own (and (not (eq (world) (attempt-world attempt))) (acl2::max-absolute-event-number (world))))
         (found (and own (formula-of (attempt-name attempt)) (list (attempt-name attempt)))))
    (flet ((note (name is-used)
             (let ((number (property name 'acl2::absolute-event-number)))
               (when (and number (not (eql number own))
                          (or (formula-of name) (property name 'acl2::constrainedp))
                          (or is-used (not (property name 'acl2::predefined))))
                 (pushnew name found :test #'eq)))))
      (dolist (rune runes) (note (second rune) (not (eq (car rune) :executable-counterpart))))
      (dolist (name (add-functions goal (symbols-in (attempt-event attempt)))) (note name nil)))
    (nreverse found)))

(defun note-success (attempt)
  (when (and *remembering* (not *sealed*)
             (or (attempt-goal attempt) (not (eq (world) (attempt-world attempt))))
             (>= (room-left (attempt-event attempt) (* 4 +largest-fact+) 200) 0))
    (let* ((runes (runes-used attempt))
           (goal (and (smallp (attempt-goal attempt)) (attempt-goal attempt)))
           (names (names-relied-on attempt runes goal))
           (news (loop for name in names
                       for told = (gethash name *told*)
                       unless (and told (eq (car told) (formula-of name))
                                   (eq (cdr told) (property name 'acl2::classes)))
                         collect (fact name))))
      (setq *remembering*
            (ask :proved (attempt-name attempt) (attempt-event attempt)
                 (or (attempt-book attempt) (file-being-loaded)) news names
                 (remove-if-not #'enabledp runes) (remove-if #'enabledp runes) (rivals goal runes)
                 (and (smallp (attempt-induction attempt)) (attempt-induction attempt))))
      (loop for (name) in news
            do (setf (gethash name *told*) (cons (formula-of name) (property name 'acl2::classes)))))))

(defun follow-proofs ()
  (setq *remembering* t)
  (clrhash *told*)
  (wrap 'acl2::print-summary 'note-summary)
  (wrap 'acl2::maximal-elements 'note-first-induction))

;;; When it has failed

(defun present-fact (name)
  (and (or (formula-of name) (acl2::function-symbolp name (world))) (fact name)))

(defun is-disabled (rune)
  (and (acl2::runep rune (world)) (not (enabledp rune))))

(defun namesake (name formula is-rejected)
  "The newest theorem or function that is just what NAME was."
  (let* ((is-function (eq (car formula) 'lambda))
         (key (if is-function 'acl2::unnormalized-body 'acl2::theorem)))
    (dolist (triple (if is-rejected (attempt-world (rejection-attempt *rejection*)) (world)))
      (when (and (eq (cadr triple) key)
                 (equal (cddr triple)
                        (if is-function (subst (car triple) name (third formula)) formula)))
        (return (car triple))))))

(defun newcomers (rivals fired)
  "The names of the runes FIRED that were not among the RIVALS."
  (loop for (function . codes) in rivals
        append (loop for rune in (enabled-rules function)
                     when (and (member rune fired :test #'equal)
                               (not (member (name-code (second rune)) codes)))
                       collect (second rune))))
