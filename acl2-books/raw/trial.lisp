;; What a search asks of a fork: to evaluate terms, to try events, and to write terms as a user would.

(in-package "ACL2ML-RAW")

(defun run-quietly (form)
  "Runs FORM, which returns an error triple, as a command. LD cleans up after any error."
  (let ((acl2::state acl2::*the-live-state*))
    (setf (global inhibited-summary-types) nil)
    (acl2::ld-fn `((acl2::standard-oi (acl2::with-output :off :all :gag-mode nil ,form))
                   (acl2::ld-prompt) (acl2::ld-verbose) (acl2::ld-post-eval-print)
                   (acl2::ld-pre-eval-print . :never) (acl2::ld-error-action . :return))
                 acl2::state
                 t)))

(defun note-form (value)
  "A form that saves VALUE where it outlives the rollback of the world."
  `(acl2::pprogn (acl2::f-put-global 'acl2::acl2ml-note ,value acl2::state) (acl2::value nil)))

(defun run-and-undo (forms)
  "Runs FORMS until one fails, undoes them, and returns the last value noted."
  (setf (global acl2ml-note) nil)
  (run-quietly `(acl2::make-event (acl2::er-progn ,@forms (acl2::value '(acl2::value-triple nil)))))
  (global acl2ml-note))

(defun event-form (event)
  "A form that runs EVENT. It is translated only then, when the events before it are in the world."
  `(acl2::progn-fn '(,event) acl2::state))

(defun noting-form (form)
  "A form that runs FORM and notes whether it passed, with ACL2's summary of it."
  `(acl2::mv-let (acl2::erp acl2::val acl2::state) ,form
     (declare (ignore acl2::val))
     ,(note-form '(cons (not acl2::erp) (acl2::f-get-global 'acl2::last-event-data acl2::state)))))

(defun attempt (assumed event steps depth)
  "Tries EVENT after the ASSUMED ones, whose proofs are skipped.
Returns (passed steps-taken names-used checkpoints); the steps are negative at the limit."
  (setq *prove-ran* nil)
  (let* ((note (run-and-undo
                `((acl2::table acl2::induction-depth-limit-table t ,depth)
                  ,@(mapcar (lambda (lemma) (noting-form (event-form `(acl2::skip-proofs ,lemma)))) assumed)
                  ,(note-form nil)
                  ,(noting-form `(acl2::with-prover-step-limit! ,steps ,event)))))
         (summary (cdr note)))
    (list (and (car note) t)
          (or (cdr (assoc 'acl2::prover-steps-counted summary)) 0)
          (mapcar #'cadr (cdr (assoc 'acl2::rules summary)))
          (and note (not (car note)) *prove-ran* (checkpoints)))))

(defun replay (events)
  "How many of EVENTS pass, in order and with nothing assumed."
  (or (run-and-undo (loop for event in events
                          for count from 1
                          append (list (event-form event) (note-form count))))
      0))

(defun admit (event)
  "Adds EVENT to this fork's world for good, and says whether that worked."
  (let ((before (world)))
    (run-quietly `(acl2::local ,event))
    (not (eq before (world)))))

(defun evaluate (term variables rows)
  "TERM's logical value on each row of values for the VARIABLES, in a list; NIL where it has none."
  (mapcar (lambda (row)
            (multiple-value-bind (failed value)
                (acl2::ev-w term (pairlis variables row) (world) nil nil t t nil)
              (and (not failed) (list value))))
          rows))

(defun untranslate (term boolean)
  (acl2::untranslate term boolean (world)))

(defun name-is-free (name)
  (and (acl2::new-namep name (world)) t))
