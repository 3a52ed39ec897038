; Watches the rewriter through one trial: which rules matched and why they did not apply, the
; inductions that ACL2 chose among, what it forced, and what ate the steps.  Only forks do this.

(in-package "ACL2ML-RAW")

(defvar *asked-rule* nil "A name that is followed everywhere.  Other rules are, on a goal's own terms.")
(defvar *stops* nil "In the simplification under way, each (rule term bindings cause hyp residue).")
(defvar *simplified* nil "Each clause with its stops.")
(defvar *match* nil "The rule that is being tried, its term, and whether that is the goal's own.")
(defvar *applications* 0)
(defvar *inductions* nil "The first induction and then its rivals, each as the call that suggests it.")
(defvar *forced* nil "For each goal of the first forcing round, last first: its (rule . hypothesis).")
(defvar *steps-by-rule* nil)
(defvar *steps-left* nil)

(defmacro with-watchers (watchers &body body)
  "WATCHERS are as for WRAP, but only for BODY.  They would slow every other trial."
  `(let ((saved (loop for (name) in ,watchers collect (cons name (definition name)))))
     (unwind-protect
         (progn (loop for (name watcher) in ,watchers
                      do (let ((own (definition name)) (watcher watcher))
                           (define name (lambda (&rest args) (funcall watcher own args)))))
                ,@body)
       (loop for (name . own) in saved do (define name own)))))

(defmacro formal (function name args)
  `(nth ,(position name (acl2::fgetprop function 'acl2::formals nil (acl2::w acl2::*the-live-state*))
                   :test #'string=)
        ,args))

(defmacro on-own-term-p (function args)
  `(not (or (formal ,function ancestors ,args) (formal ,function fnstack ,args))))

(defmacro rule-part (rule field &optional (linear-field field))
  `(if (eq (car ,rule) 'acl2::linear-lemma)
       (acl2::access acl2::linear-lemma ,rule ,linear-field)
     (acl2::access acl2::rewrite-rule ,rule ,field)))

(defun rule-pattern (rule) (rule-part rule :lhs :max-term))

(defun rule-name (rule) (second (rule-part rule :rune)))

(defun followedp (rule is-own)
  (or is-own (eq (rule-name rule) *asked-rule*)))

(defun note-stop (rule term bindings cause &optional hyp residue)
  (push (list rule term bindings cause hyp residue) *stops*))

(defun note-if-matching (rule term cause)
  (multiple-value-bind (matches bindings) (acl2::one-way-unify (rule-pattern rule) term)
    (when matches (note-stop rule term bindings cause))))

(defun disabledp (rule rcnst)
  (not (acl2::enabled-numep (rule-part rule :nume)
                            (acl2::access acl2::rewrite-constant rcnst :current-enabled-structure))))

(defun note-passed-over (original args)
  "The rewriter does not even match a rule that is disabled, or for another equivalence."
  (let ((term (first args)) (is-own (on-own-term-p acl2::rewrite-with-lemmas args)))
    (when (and (or is-own *asked-rule*) (consp term) (symbolp (car term)))
      (dolist (rule (property (car term) 'acl2::lemmas))
        (let ((cause (cond ((not (followedp rule is-own)) nil)
                           ((eq (acl2::access acl2::rewrite-rule rule :subclass) 'acl2::meta) nil)
                           ((disabledp rule (formal acl2::rewrite-with-lemmas rcnst args)) :disabled)
                           ((not (acl2::geneqv-refinementp
                                  (acl2::access acl2::rewrite-rule rule :equiv)
                                  (formal acl2::rewrite-with-lemmas geneqv args) (world)))
                            :equivalence))))
          (when cause (note-if-matching rule term cause))))))
  (apply original args))

(defun charge-steps (left)
  "The steps since the last call go to the rule that is being tried."
  (when (and *match* *steps-left* (< left *steps-left*))
    (incf (gethash (rule-name (first *match*)) *steps-by-rule* 0) (- *steps-left* left)))
  (setq *steps-left* left))

(defun try-rule (original args)
  (charge-steps (formal acl2::rewrite-with-lemma step-limit args))
  (let* ((*match* (list (second args) (first args) (on-own-term-p acl2::rewrite-with-lemma args)))
         (results (multiple-value-list (apply original args))))
    (charge-steps (first results))
    (values-list results)))

(defun try-linear-rule (original args)
  "Its arguments are those of REWRITE-WITH-LEMMA."
  (let ((rule (second args)))
    (when (and (followedp rule (on-own-term-p acl2::add-linear-lemma args))
               (disabledp rule (formal acl2::add-linear-lemma rcnst args)))
      (note-if-matching rule (first args) :disabled)))
  (try-rule original args))

(defun note-refusal (rule term bindings reason)
  "REASON is as for ACL2's TILDE-@-FAILURE-REASON-PHRASE."
  (cond ((and (consp reason) (eq (car reason) 'acl2::cached))
         (note-refusal rule term bindings (cdr reason)))
        ((member reason '(acl2::near-miss acl2::refinement-failure)))
        ((eq reason 'acl2::loop-stopper) (note-stop rule term bindings :loop-stopper))
        ((not (and (consp reason) (integerp (car reason)))) (note-stop rule term bindings :heuristic))
        (t (let* ((hyp (nth (1- (car reason)) (rule-part rule :hyps)))
                  (why (cdr reason))
                  (why (if (and (consp why) (eq (car why) 'acl2::cached)) (cdr why) why)))
             (flet ((stop (cause &optional residue)
                      (note-stop rule term bindings cause
                                 (if (eq cause :syntaxp) hyp (meant hyp bindings)) residue)))
               (case (if (consp why) (car why) why)
                 (acl2::rewrote-to (stop :hypothesis (cdr why)))
                 (acl2::known-nil (stop :hypothesis acl2::*nil*))
                 ((acl2::ancestors acl2::backchain-limit acl2::time-out) (stop :backchaining))
                 (acl2::free-vars
                  ;; The first binding that was tried, if any, says more.
                  (let ((tried (second why)))
                    (if (and (consp tried) (listp (car tried)) (consp (cdr tried)))
                        (note-refusal rule term (append (car tried) bindings) (cdr tried))
                      (stop :free-variable))))
                 (t (stop :syntaxp))))))))

(defun note-outcome (original args)
  (when *match*
    (destructuring-bind (rule term is-own) *match*
      (cond ((first args) (when (eq (rule-name rule) *asked-rule*) (incf *applications*)))
            ;; ACL2's own rules on CAR and + fail everywhere.
            ((followedp rule (and is-own (not (property (rule-name rule) 'acl2::predefined))))
             (ignore-errors (note-refusal rule term (third args) (second args)))))))
  (apply original args))

(defun note-simplification (original args)
  (let ((*stops* nil))
    (unwind-protect (apply original args)
      (when *stops* (push (cons (first args) *stops*) *simplified*)))))

(defun induction-call (candidate) (acl2::access acl2::candidate candidate :xinduction-term))

(defun note-candidates (original args)
  (let ((candidates (apply original args)))
    (unless *inductions* (setq *inductions* (cons nil (mapcar #'induction-call candidates))))
    candidates))

(defun note-induction (original args)
  (when (and *inductions* (not (car *inductions*)))
    (setf (car *inductions*) (induction-call (formal acl2::induct-msg/continue winning-candidate args))))
  (apply original args))

(defun note-forcing (original args)
  (let ((results (multiple-value-list (apply original args))))
    (unless (or *forced* (formal acl2::extract-and-clausify-assumptions only-immediatep args))
      (setq *forced* (loop for (notes . clause) in (reverse (third results))
                           for rune = (acl2::access acl2::assumnote (car notes) :rune)
                           collect (cons (if (consp rune) (second rune) rune) (car (last clause))))))
    (values-list results)))

(defparameter *account-watchers*
  '((acl2::rewrite-with-lemmas note-passed-over)
    (acl2::rewrite-with-lemma try-rule)
    (acl2::add-linear-lemma try-linear-rule)
    (acl2::brkpt2 note-outcome)
    (acl2::simplify-clause note-simplification)
    (acl2::get-induction-cands-from-cl-set note-candidates)
    (acl2::induct-msg/continue note-induction)
    (acl2::extract-and-clausify-assumptions note-forcing)))

;;; The account

(defconstant +most-stops+ 80)

(defun stop-record (stop checkpoint)
  (destructuring-bind (rule term bindings cause hyp residue) stop
    (list (rule-name rule) (eq (car (rule-part rule :rune)) :definition)
          (abridged term) (loop for (name . value) in bindings collect (cons name (abridged value)))
          cause (and hyp (abridged hyp)) (and residue (abridged residue))
          (length (rule-part rule :hyps))
          (and checkpoint (list (third checkpoint))))))

(defun stop-records (checkpoints)
  "The stops on the terms of CHECKPOINTS, and then the others of the rule that was asked about."
  (let ((*room* +large+) (found nil))
    (flet ((take (stop checkpoint)
             (unless (or (>= (length found) +most-stops+)
                         (find-if (lambda (old) (and (eq (first (car old)) (first stop))
                                                     (equal (second (car old)) (second stop))))
                                  found))
               (push (cons stop checkpoint) found)))
           (askedp (stop) (eq (rule-name (first stop)) *asked-rule*)))
      (dolist (checkpoint (reverse checkpoints))
        (loop for (clause . stops) in *simplified*
              when (equal clause (second checkpoint))
                do (dolist (stop stops)
                     (when (and (or (not *asked-rule*) (askedp stop))
                                (acl2::dumb-occur-lst (second stop) clause))
                       (take stop checkpoint)))))
      (loop for (nil . stops) in (and *asked-rule* *simplified*)
            do (dolist (stop stops) (when (askedp stop) (take stop nil)))))
    (loop for (stop . checkpoint) in (nreverse found) collect (stop-record stop checkpoint))))

(defun unproved-forcings (checkpoints)
  "What was forced, of the goals of the first forcing round that CHECKPOINTS come from."
  (loop for (id) in checkpoints
        for number = (cond ((eql 0 (search "[1]Goal" id)) 1)
                           ((eql 0 (search "[1]Subgoal " id))
                            (if (cdr *forced*) (parse-integer id :start 11 :junk-allowed t) 1)))
        for (rule . hyp) = (and number (nth (1- number) *forced*))
        when hyp collect (cons rule (abridged hyp))))

(defun costliest-rules ()
  (let ((rules nil))
    (maphash (lambda (name steps) (push (cons name steps) rules)) *steps-by-rule*)
    (loop for rule in (stable-sort (sort rules #'string< :key #'car) #'> :key #'cdr)
          repeat 3 collect rule)))

(defun account (assumed event steps depth rule)
  "As ATTEMPT, but what the record Account in src/logic/account.rs has."
  (let ((*asked-rule* (and rule (acl2::deref-macro-name rule (acl2::macro-aliases (world)))))
        (*stops* nil) (*simplified* nil) (*applications* 0) (*inductions* nil) (*forced* nil)
        (*steps-by-rule* (make-hash-table :test 'eq)) (*steps-left* nil))
    ;; Without its stack, ACL2 keeps no reasons for a hypothesis with free variables.
    (setf (global gstackp) t)
    (let* ((tried (unwind-protect (with-watchers *account-watchers* (attempt assumed event steps depth))
                    (setf (global gstackp) nil)))
           (checkpoints (fourth tried)))
      (list (stop-records checkpoints)
            (mapcar #'abridged (and (car *inductions*) *inductions*))
            (unproved-forcings checkpoints)
            (costliest-rules)
            (abs (second tried)) (< (second tried) 0)
            (or (plusp *applications*) (and (member *asked-rule* (third tried)) t))))))

(defun rule-record (name)
  "For each rule of NAME, its class, whether it is enabled, and for a rewrite or linear rule the
term that it matches.  NIL if NAME is no theorem or function."
  (let* ((name (acl2::deref-macro-name name (acl2::macro-aliases (world))))
         (ens (acl2::ens acl2::*the-live-state*)))
    (when (or (property name 'acl2::theorem) (logic-function-p name))
      (list (loop for (nume . rune) in (property name 'acl2::runic-mapping-pairs)
                  for rule = (and (member (car rune) '(:rewrite :definition :linear))
                                  (car (acl2::find-rules-of-rune rune (world))))
                  unless (member (car rune) '(:executable-counterpart :induction))
                    collect (list (car rune) (and (acl2::enabled-numep nume ens) t)
                                  (and rule (abridged (rule-pattern rule)))))))))
