; Traces what rests on something that ACL2 has not proved: a skipped or waived proof, an axiom, or a
; book that is not certified.

(in-package "ACL2ML-RAW")

(defvar *tainted* (make-hash-table :test 'eq)
  "Each name with the assumptions under it when it was last admitted.  So nothing here needs undoing.")
(defvar *assumes-nothing* nil "Whether the proof now being skipped has no bearing on the logic.")
(defvar *untraced* nil "Whether the events under way are about to be undone.")
(defvar *reliances* :off "While a repair is traced, the assumptions under its events.")

(defun assumptions-in (form found)
  (loop while (consp form) do (setq found (assumptions-in (pop form) found)))
  (dolist (name (and (symbolp form) (gethash form *tainted*)) found)
    (pushnew name found)))

(defun assumptions-under (form ttree)
  "Those of all that the event FORM mentions, or its proof may have used."
  (let ((runes (acl2::all-runes-in-ttree ttree nil)))
    (assumptions-in (list (and (not (unwieldyp form)) form)
                          runes
                          (mapcar #'caar (acl2::tagged-objects :use ttree))
                          (mapcar #'caar (acl2::tagged-objects :by ttree))
                          ;; The tau system does not say which of its rules it used.
                          (and (member 'acl2::tau-system runes :key #'cadr)
                               (property 'acl2::tau-runes 'acl2::global-value)))
                    nil)))

(defun taint (names assumptions)
  (when (listp *reliances*) (setq *reliances* (union assumptions *reliances*)))
  (dolist (name names)
    (if assumptions (setf (gethash name *tainted*) assumptions) (remhash name *tainted*))))

(defun event-names (event)
  (let ((names (acl2::access-event-tuple-namex event)))
    (if (listp names) names (and (symbolp names) (list names)))))

(defun assumptionp (event)
  (case (acl2::access-event-tuple-type event)
    (acl2::defaxiom t)
    (acl2::defthm (acl2::access-event-tuple-skipped-proofs-p event))
    ((defun acl2::defuns) (and (acl2::access-event-tuple-skipped-proofs-p event)
                               (property (car (event-names event)) 'acl2::recursivep)))))

(defun trace-event (event ttree)
  (let ((names (event-names event)))
    (cond ((property 'acl2::include-book-path 'acl2::global-value) (taint names nil))
          ((and (assumptionp event) (not *assumes-nothing*)) (taint names (list (car names))))
          ((zerop (hash-table-count *tainted*)))
          ;; The first pass of an encapsulate has seen the proofs.
          ((or (global skip-proofs-by-system)
               (eq (acl2::access-event-tuple-type event) 'acl2::encapsulate)))
          ;; An undone event of the same name may have been assumed.
          (t (taint names nil)
             (taint names (assumptions-under (acl2::access-event-tuple-form event) ttree))))))

(defun around-install-event (original args)
  (multiple-value-bind (erp value state) (apply original args)
    (when (and (not erp) (not *untraced*) (or *watching* (listp *reliances*)))
      (ignore-errors (trace-event (landmark-event (car (world))) (fifth args))))
    (values erp value state)))

(defun trace-earlier-events ()
  "For a hook that starts in a world with assumptions in it."
  (when (or (property 'acl2::skip-proofs-seen 'acl2::global-value)
            (notevery (lambda (name) (property name 'acl2::predefined))
                      (property 'acl2::nonconstructive-axiom-names 'acl2::global-value)))
    (dolist (entry (entries))
      (let* ((name (entry-name entry))
             (number (property name 'acl2::absolute-event-number))
             (event (and number (cddar (acl2::lookup-world-index 'acl2::event number (world))))))
        (taint (list name)
               (if (and event (assumptionp event))
                   (list name)
                 (assumptions-in (assoc name (property 'acl2::proof-supporters-alist
                                                       'acl2::global-value))
                                 nil)))))))

(defun watch-assumptions ()
  (when (zerop (hash-table-count *tainted*)) (ignore-errors (trace-earlier-events)))
  (wrap 'acl2::install-event 'around-install-event))

(defun taints ()
  "Each name in the world that rests on assumptions, with those."
  (loop for name being the hash-keys of *tainted* using (hash-value assumptions)
        when (property name 'acl2::absolute-event-number) collect (cons name assumptions)))

(defun restore-taints (taints)
  (clrhash *tainted*)
  (loop for (name . assumptions) in taints do (taint (list name) assumptions)))

(defun book-file (name)
  "From 8.6 on, a book in a project is named (:project . \"relative path\")."
  (if (consp name) (funcall 'acl2::book-name-to-filename name (world) 'acl2::acl2ml) name))

(defun book-flaw (book)
  "Why ACL2 has not proved all of BOOK, an entry of an include-book-alist, if it has not."
  (cond ((null (cddddr book)) :uncertified)
        ((cdr (assoc :skipped-proofsp (fourth book))) :skipped-proofs)
        ((cdr (assoc :axiomsp (fourth book))) :axioms)))

(defun assumed-books ()
  (loop for book in (property 'acl2::include-book-alist-all 'acl2::global-value)
        when (book-flaw book) collect (list (book-file (car book)) (book-flaw book)) into books
        finally (return (nreverse (remove-duplicates books :test #'equal)))))
