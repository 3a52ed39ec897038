; Follows the proofs of an event, and keeps their checkpoints.  Hints, clause processors and tools
; such as CCG run the prover too, on conjectures of their own, which say nothing about the event.

(in-package "ACL2ML-RAW")

(defstruct attempt name event package world directory local goal failed steps cut-short
  interrupted checkpoints snapshot setting book ttree induction (kind :theorem)
  ;; For a definition, a function that describes it.
  clique)

(defvar *attempt* nil "The event under way, if the user is to hear of its failure.")
(defvar *within* nil ":EVENT in an event's own code, and :TOOL in what that calls on.")
(defvar *claim* nil
  "Which proofs are the event's own: none, :ALL, or for a theorem (statement . its translation).")

(defvar *prove-ran* nil)
(defvar *gag-state* nil "The gag state at the end of the last proof.")
(defvar *tools-gag-state* nil "The same for the last proof of a tool.")
(defvar *before-reverting* nil "The checkpoints when it went back to induct on the original goal.")
(defvar *byes* nil "The goals that its hints put off, each as (name . clause).")

;;; Checkpoints

(defun checkpoint (id clause under-induction)
  (list id (mapcar #'abridged clause) under-induction))

(defun bye-checkpoint (bye)
  "After :DO-NOT-INDUCT, the name of a goal that was put off ends in its id."
  (let* ((name (string (car bye)))
         (id (subseq name (or (search "Subgoal" name) (length name)))))
    (checkpoint (if (string= id "") "Goal" id) (cdr bye) (and (find #\* id) t))))

(defun checkpoints ()
  "The last proof's checkpoints, each (id clause under-induction)."
  (flet ((described (stack under-induction)
           (loop for info in (reverse stack)
                 collect (checkpoint (acl2::string-for-tilde-@-clause-id-phrase
                                      (acl2::access acl2::gag-info info :clause-id))
                                     (acl2::access acl2::gag-info info :clause)
                                     under-induction))))
    (let ((*room* (* 8 +large+)))
      (cond (*byes* (mapcar #'bye-checkpoint (reverse *byes*)))
            (*gag-state*
             (append (described (or *before-reverting*
                                    (acl2::access acl2::gag-state *gag-state* :top-stack))
                                nil)
                     (described (acl2::access acl2::gag-state *gag-state* :sub-stack) t)))))))

(defun forget-checkpoints ()
  (setq *gag-state* nil *before-reverting* nil *byes* nil))

(defun last-gag-state ()
  (ignore-errors (or (global gag-state) (global gag-state-saved))))

(defmacro abort-stack (gag-state)
  (if (fboundp 'acl2::abort-info-stack)
      `(acl2::abort-info-stack (acl2::access acl2::gag-state ,gag-state :abort-info))
    `(acl2::access acl2::gag-state ,gag-state :abort-stack)))

(defun around-record-gag-state (original args)
  "ACL2 overwrites these checkpoints if the proof aborts again, as at the induction depth limit."
  (let ((aborted (ignore-errors (abort-stack (first args)))))
    (when (consp aborted) (setq *before-reverting* aborted)))
  (apply original args))

;;; Proofs

(defun claimed-goal (goal shown)
  "What a proof of GOAL, which ACL2 displays as SHOWN, is about if it is the event's own."
  (cond ((or (not (eq *within* :event)) (null *claim*)) nil)
        ((eq *claim* :all) goal)
        ((eq shown (car *claim*)) (setf (cdr *claim*) goal))
        ;; A corollary.
        ((and (consp goal) (eq (car goal) 'acl2::implies) (eq (second goal) (cdr *claim*)))
         (cdr *claim*))))

(defun claiming-proofs (original args)
  "For a function of ACL2 that proves one of an event's conjectures, and nothing else."
  (let ((*claim* :all))
    (apply original args)))

(defun watch-proof (goal run)
  (let ((attempt *attempt*))
    (setq *prove-ran* t)
    (forget-checkpoints)
    (when attempt (setf (attempt-goal attempt) goal (attempt-failed attempt) t))
    (multiple-value-bind (erp value state) (let ((*attempt* nil)) (funcall run))
      (when attempt (setf (attempt-failed attempt) (or erp *byes*)))
      (values erp value state))))

(defun run-own-proof (original args)
  (unwind-protect
      (multiple-value-bind (erp ttree state) (let ((*within* :tool)) (apply original args))
        (setq *byes* (and (not erp) (ignore-errors (acl2::tagged-objects :bye ttree))))
        (values erp ttree state))
    (let ((last (last-gag-state)))
      (setq *gag-state* (and (not (eq last *tools-gag-state*)) last)))))

(defun run-tools-proof (original args)
  (unwind-protect (let ((*within* :tool) (*before-reverting* nil)) (apply original args))
    (setq *tools-gag-state* (last-gag-state))))

;;; Not PROVE itself, which cert.pl profiles.
(defun around-prove-loop (original args)
  (let ((goal (ignore-errors
               (claimed-goal (caar (first args))
                             (acl2::access acl2::prove-spec-var (second args) :displayed-goal)))))
    (if goal
        (watch-proof goal (lambda () (run-own-proof original args)))
      (run-tools-proof original args))))

(defun around-proof-builder (original args)
  "The checkpoints are those of the last instruction that called the prover."
  (let ((goal (claimed-goal (third args) (second args))))
    (if goal
        (watch-proof goal (lambda ()
                            (multiple-value-bind (erp value state) (claiming-proofs original args)
                              ;; To the proof-builder, a goal that is put off is one more goal.
                              (unless erp (setq *byes* nil))
                              (values erp value state))))
      (let ((*within* :tool)) (apply original args)))))
