; An event that ACL2 refuses with no proof at fault: a hint names a rule that is gone, say.  The
; error is known by its words, and its arguments give the name.  src/acl2/rejection.rs reads it.

(in-package "ACL2ML-RAW")

(defstruct rejection flaw name details attempt events in-proof)

(defvar *rejection* nil "The error that is now unwinding its command: the first that is known, if any.")
(defvar *lemma-instance* nil "The one that ACL2 is translating.")

(defvar *in-hint* nil "Whether it is translating a hint.")

(defparameter *known-errors*
  '(("called on a list that contains" :rules #\0)
    ("alleged theory expression ~x0 includes" :rule #\1)
    ("is not a valid ruleset" :ruleset #\0)
    ("no formula associated with the name" :formula #\0)
    ("ill-formed lemma instance" :formula #\0)
    ("formula you wish to instantiate" :variables #\2)
    ("has neither a function" :function #\0)
    ("function or macro named ~x2" :function #\2)
    ("Each domain element in a functional" :function #\0)
    ("has the syntax of a" :function #\0)
    ("takes ~#1~[no arguments" :arguments #\0)
    ("illegal to supply a measure for a non-recursive" :measure #\0)
    ("The name ~x0 is in use as" :taken #\0)
    ("Symbols in the main Lisp package, such as" :taken #\0))
  "Words of a message, the flaw that they tell of, and the argument that has it.")

(defun known-error (message depth)
  "The flaw, its argument and all the arguments.  MESSAGE is a string and an alist, and may nest."
  (when (and (consp message) (stringp (car message)) (acl2::alistp (cdr message)) (> depth 0))
    (or (loop for (words flaw key) in *known-errors*
              for argument = (cdr (assoc key (cdr message)))
              when (and (search words (car message)) (not (keywordp argument)))
                return (list flaw argument (cdr message)))
        (loop for (nil . argument) in (cdr message) thereis (known-error argument (1- depth))))))

(defun book-of (name)
  "The file of the included book that has NAME; T if it is ACL2's own, and NIL if the user's."
  (let ((number (property name 'acl2::absolute-event-number)))
    (cond ((or (null number) (property name 'acl2::predefined)) t)
          (t (book-file (car (acl2::global-val 'acl2::include-book-path
                                               (acl2::lookup-world-index 'acl2::event number (world)))))))))

(defun functions-behind (macro depth)
  "The functions that MACRO's body quotes, and so may expand to."
  (loop with found = nil
        for name in (symbols-in (property macro 'acl2::macro-body) t)
        do (cond ((and (property name 'acl2::predefined) (not (property macro 'acl2::predefined))))
                 ((logic-function-p name) (push name found))
                 ((and (> depth 0) (not (eq name macro)))
                  (setq found (append (functions-behind name (1- depth)) found))))
        finally (return (remove-duplicates found))))

(defun symbols-in (form &optional only-quoted)
  (let ((found nil))
    (labels ((walk (form counts)
               (when (and (consp form) (eq (car form) 'quote)) (setq counts t))
               (loop while (consp form) do (walk (pop form) counts))
               (when (and counts form (symbolp form)) (pushnew form found))))
      (walk form (not only-quoted)))
    (nreverse found)))

(defun is-designator (object)
  "Whether it may stand in a ruleset."
  (or (acl2::rule-name-designatorp object (acl2::macro-aliases (world)) (world))
      (assoc object (property 'acl2::ruleset-table 'acl2::table-alist))
      (and (consp object)
           (member (car object) '(:ruleset :theory :current-theory :executable-counterpart-theory
                                  :rules-of-class)))))

(defun described-flaw (flaw argument arguments context)
  "(flaw name details), or NIL if it is none that an edit of the event could mend."
  (let* ((object (case flaw
                   ((:rules :variables) (car argument))
                   (:ruleset (find-if-not #'is-designator argument))
                   (t argument)))
         (name (if (consp object) (if (keywordp (car object)) (second object) (car object)) object)))
    (when (and name (symbolp name) (not (property 'acl2::include-book-path 'acl2::global-value)))
      (ecase flaw
        ((:rules :ruleset :rule :formula)
         (list (if (eq flaw :formula) :formula :rule) name (list object (functions-behind name 3))))
        (:variables (list flaw name (list *lemma-instance* (cdr (assoc #\1 arguments)))))
        (:function (and (or *within* *events-under-way* (consp context)
                            (> (global make-event-debug-depth) 0))
                        (list flaw name (list *in-hint*))))
        (:arguments (and *in-hint* (list flaw name nil)))
        (:measure (list flaw name nil))
        ;; To define a name of one's own again is another matter.
        (:taken (let ((book (book-of name))) (and book (list flaw name (list book)))))))))

(defun note-error (context message &optional known)
  (when (and *watching* (not (and *rejection* (rejection-flaw *rejection*))))
    (destructuring-bind (&optional flaw name details)
        (let ((known (or known (known-error message 4))))
          (and known (apply #'described-flaw (append known (list context)))))
      (when (or flaw (not *rejection*))
        (setq *rejection*
              (make-rejection
               :flaw flaw :name name :details details :events *events-under-way*
               :in-proof (or (eq *within* :tool) (null message))
               :attempt (make-attempt :name (and *attempt* (attempt-name *attempt*))
                                      :event (and *attempt* (attempt-event *attempt*))
                                      :world (world) :package (global current-package)
                                      :directory (global connected-book-directory)
                                      :book (book-being-certified))))))))

(defun around-soft-error (original args)
  (ignore-errors (note-error (first args) (cons (third args) (fourth args))))
  (apply original args))

(defun around-hard-error (original args)
  (unless acl2::*hard-error-returns-nilp*
    (ignore-errors
     (note-error nil (cons (if (consp (second args)) (cdr (second args)) (second args)) (third args)))))
  (apply original args))

(defun around-lemma-instance (original args)
  (let ((*lemma-instance* (first args))) (apply original args)))

(defun around-by-hint (original args)
  "ACL2 takes a name that is gone for that of a goal to put off, and fails only after the proof."
  (let ((name (second args)))
    (when (and name (symbolp name) (not (global ld-skip-proofsp)))
      (ignore-errors (when (acl2::new-namep name (world)) (note-error nil nil (list :formula name nil))))))
  (apply original args))

(defun around-hint (original args)
  (let ((*in-hint* t)) (apply original args)))

(defun forget-rejection (original args)
  (setq *rejection* nil)
  (apply original args))

(defun forget-absorbed-rejection (original args)
  (unless (first args) (setq *rejection* nil))
  (apply original args))

(defun rejection-outranks-p (failure)
  "Whether the rejection is why the command failed.  A computed hint is refused during its proof."
  (and *rejection* (rejection-flaw *rejection*)
       (or (null failure)
           (and (rejection-in-proof *rejection*)
                (not (attempt-interrupted failure))
                (smallp (attempt-event failure))
                (member (rejection-name *rejection*) (symbols-in (attempt-event failure)))))))

(defun names-like (name key world)
  "The names with the property KEY that share an end or a word with NAME, newest first."
  (let* ((text (symbol-name name))
         (reach (min 3 (max 1 (1- (length text)))))
         (words (loop for start = 0 then (1+ end)
                      for end = (position #\- text :start start)
                      when (> (- (or end (length text)) start) 2) collect (subseq text start end)
                      while end))
         (found nil))
    (flet ((resembles (other)
             (let ((size (min reach (length other))))
               (or (string= text other :end1 size :end2 size)
                   (string= text other :start1 (- (length text) size) :start2 (- (length other) size))
                   (and (cdr words) (some (lambda (word) (search word other)) words))))))
      (dolist (triple world (nreverse found))
        (when (and (member (cadr triple) key :test #'eq) (resembles (symbol-name (car triple))))
          (push (car triple) found))))))

(defun rejection-record (command)
  (let* ((rejection *rejection*) (attempt (rejection-attempt rejection))
         (flaw (rejection-flaw rejection))
         (keys (case flaw
                 (:rule '(acl2::runic-mapping-pairs acl2::theory))
                 (:formula '(acl2::theorem acl2::unnormalized-body))
                 (:function '(acl2::formals acl2::macro-args acl2::const))
                 (:taken '(acl2::absolute-event-number))))
         (record (list flaw (rejection-name rejection) (rejection-details rejection)
                       (and keys (names-like (rejection-name rejection) keys (attempt-world attempt)))
                       (attempt-name attempt)
                       (and (smallp (attempt-event attempt)) (attempt-event attempt))
                       (package-record (attempt-package attempt))
                       (let ((*failed-within* (cons attempt (rejection-events rejection))))
                         (culprit attempt command)))))
    (encode record)
    record))

(defun follow-rejections ()
  (unless (unexpected-internal '((error1 nil ctx summary str alist) (hard-error nil ctx str alist)))
    (wrap 'acl2::error1 'around-soft-error)
    (wrap 'acl2::hard-error 'around-hard-error)
    (wrap 'acl2::translate-lmi 'around-lemma-instance)
    (wrap 'acl2::translate-hint 'around-hint)
    (wrap 'acl2::translate-by-hint 'around-by-hint)
    (wrap 'acl2::ld-read-command 'forget-rejection)
    (wrap 'acl2::print-summary 'forget-absorbed-rejection)))
