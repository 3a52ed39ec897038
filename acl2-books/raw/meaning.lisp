; What a text means: the facts that its events put into the world, whatever macros made them.

(in-package "ACL2ML-RAW")

(defparameter *meaningful-keys*
  '(acl2::formals acl2::unnormalized-body acl2::guard acl2::stobjs-in acl2::stobjs-out
    acl2::non-executablep acl2::symbol-class acl2::constrainedp acl2::constraint-lst
    acl2::constraint-lst-etc acl2::defchoose-axiom acl2::theorem acl2::classes acl2::macro-args
    acl2::macro-body acl2::const))

(defvar *facts* :off "Of the text under way, newest first; each is (local name key . value).")
(defvar *asked* :off "Those of the text that an edit is to be compared with.")
(defvar *has-locals* nil "Whether an event that is local to the book has been seen.")

(defun note-fact (triple)
  ;; What a tool defines during a proof is undone.
  (when (and (listp *facts*) (not (eq *within* :tool)))
    (push (cons (and (global in-local-flg) t) triple) *facts*)))

(defun note-event-facts ()
  (when (and (global in-local-flg) (not (property 'acl2::embedded-event-lst 'acl2::global-value)))
    (setq *has-locals* t))
  (when (and (listp *facts*) (not (property 'acl2::include-book-path 'acl2::global-value)))
    (let ((event (landmark-event (car (world)))))
      (when (member (acl2::access-event-tuple-type event)
                    '(acl2::in-theory acl2::deftheory acl2::include-book))
        (note-fact (list* nil :event (acl2::access-event-tuple-form event)))))
    (loop for triple in (cdr (world))
          until (landmark-event triple)
          when (or (member (cadr triple) *meaningful-keys*) (eq (cadr triple) 'acl2::justification))
            do (note-fact triple))))

(defun note-facts (original args)
  "Goes round INSTALL-EVENT, since the world keeps nothing of an encapsulate's local events."
  (multiple-value-bind (erp value state) (apply original args)
    (unless erp (note-event-facts))
    (values erp value state)))

(defun note-survivors ()
  "Comes after a text that has passed."
  (when (listp *facts*)
    (loop for (nil name key) in *facts*
          when (and name (member key '(acl2::formals acl2::theorem)) (property name key))
            do (push (list t name :exported) *facts*))))

(defun keep-meaning ()
  (setq *asked* *facts*)
  nil)

(defun set-equal-p (first second)
  (and (subsetp first second :test #'equal) (subsetp second first :test #'equal)))

(defun without-hints (class)
  (cons (car class) (loop for (key value) on (cdr class) by #'cddr
                          unless (member key '(:hints :instructions :otf-flg))
                            append (list key value))))

(defun same-value-p (key first second loosely)
  "LOOSELY is for a part that was changed, whose conditions a macro may put in its own order."
  (cond ((equal first second))
        ((eq key 'acl2::classes)
         (let ((part (if loosely #'car #'without-hints)))
           (equal (mapcar part first) (mapcar part second))))
        (loosely
         (case key
           (acl2::guard (set-equal-p (acl2::flatten-ands-in-lit first)
                                     (acl2::flatten-ands-in-lit second)))
           (acl2::unnormalized-body (equal (acl2::remove-lambdas first) (acl2::remove-lambdas second)))
           (acl2::theorem
            (let ((firsts (acl2::unprettyify first)) (seconds (acl2::unprettyify second)))
              (and (equal (mapcar #'cdr firsts) (mapcar #'cdr seconds))
                   (every #'set-equal-p (mapcar #'car firsts) (mapcar #'car seconds)))))))))

(defun facts-by-name (facts)
  (let ((table (make-hash-table :test 'eq)))
    (dolist (fact facts table) (push fact (gethash (second fact) table)))))

(defun has-fact-p (table fact restated &optional exported)
  (destructuring-bind (name key . value) (cdr fact)
    (loop for (local nil other-key . other) in (gethash name table)
          thereis (and (eq key other-key)
                       (not (and exported local))
                       (same-value-p key value other (member name restated))))))

(defun compare-meaning (restated)
  "How the last text differs from the one that was kept, as (difference needs-second-pass).  The
difference is a name and a key.  RESTATED names the events that a waiver changed in the one kept."
  (let ((asked (facts-by-name *asked*)) (edited (facts-by-name *facts*)))
    (flet ((lacking (facts table ignored)
             (loop for fact in (reverse facts)
                   when (and (gethash (second fact) asked)
                             (not (member (third fact) (list* :event 'acl2::justification ignored)))
                             (not (has-fact-p table fact restated)))
                     return (cons (second fact) (third fact))))
           (exports-within-p (facts table)
             (loop for fact in facts always (or (car fact) (has-fact-p table fact nil t)))))
      (list (or (lacking *asked* edited nil)
                ;; Guards may be verified a step later than before.
                (lacking *facts* asked '(acl2::symbol-class :exported)))
            (and *has-locals*
                 (not (and (exports-within-p *asked* edited) (exports-within-p *facts* asked))))))))

(defvar *portcullis-packages* nil)

(defun note-portcullis ()
  (setq *portcullis-packages*
        (loop for entry in (acl2::known-package-alist acl2::*the-live-state*)
              unless (acl2::package-entry-hidden-p entry) collect (acl2::package-entry-name entry)))
  nil)

(defun portcullis-packages () *portcullis-packages*)
