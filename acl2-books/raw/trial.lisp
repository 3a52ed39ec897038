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

;;; Trials

(defun run-trial (settings assumed event steps)
  "Whether EVENT passes after the others, with its summary; NIL if ACL2 gave up with a hard error."
  (setq *prove-ran* nil)
  (run-and-undo `(,@settings
                  ,@(loop for lemma in assumed
                          collect (noting-form (event-form `(acl2::skip-proofs ,lemma))))
                  ,(note-form nil)
                  ,(noting-form `(acl2::with-prover-step-limit! ,steps ,event)))))

(defun frame-rune (frame)
  "The rune of the rule that FRAME applies.  Its place among the arguments differs between releases."
  (loop for tail on (acl2::access acl2::gframe frame :args)
        for rule = (if (eq (car tail) 'acl2::rewrite-rule) tail (car tail))
        when (and (consp rule) (eq (car rule) 'acl2::rewrite-rule))
          return (acl2::access acl2::rewrite-rule rule :rune)))

(defun looping-rules (settings assumed event steps)
  "The names of the rules that the rewriter goes round in this trial, if it does."
  (setf (global gstackp) t acl2::*deep-gstack* nil)
  ;; The preprocessor loops too, but keeps no stack.
  (run-trial `(,@settings
               (acl2::add-override-hints!
                '((list* :do-not ''(acl2::preprocess)
                         (acl2::remove-keyword :do-not acl2::keyword-alist)))))
             assumed event steps)
  (setf (global gstackp) nil)
  (let ((names (loop for frame in (shiftf acl2::*deep-gstack* nil)
                     when (eq (acl2::access acl2::gframe frame :sys-fn) 'acl2::rewrite-with-lemma)
                       collect (second (frame-rune frame)))))
    ;; The newest first, since a loop is mostly its fault.  No sound proof nests a rule ten times.
    (sort (loop for name in (remove-duplicates names) when (> (count name names) 10) collect name)
          #'> :key (lambda (name) (or (property name 'acl2::absolute-event-number) 0)))))

(defvar *cases* nil "The goal under way: its round and induction, how many cases that has, and its own.")

(defvar *follows-goals* nil)

(defun note-goal (original args)
  (let* ((id (second args))
         (round (cons (acl2::access acl2::clause-id id :forcing-round)
                      (acl2::access acl2::clause-id id :pool-lst)))
         (number (car (acl2::access acl2::clause-id id :case-lst))))
    (when (integerp number)
      (setq *cases* (list round (if (equal round (first *cases*)) (second *cases*) number) number))))
  (apply original args))

(defun progress ()
  "The percentage of the present induction's cases, or the goal's, that ACL2 has got past."
  (destructuring-bind (&optional round (all 1) (own 1)) *cases*
    (if (cddr round) 0 (floor (* 100 (max 0 (- all own))) all))))

(defun attempt (assumed event steps depth)
  "Tries EVENT after the ASSUMED ones, whose proofs are skipped.
Returns what the record Tried in src/acl2/protocol/trials.rs has."
  (unless (shiftf *follows-goals* t) (wrap 'acl2::waterfall-step 'note-goal))
  (setq *cases* nil)
  (let* ((depth (min depth (or (acl2::induction-depth-limit (world)) depth)))
         (settings `((acl2::table acl2::induction-depth-limit-table t ,depth)))
         (note (run-trial settings assumed event steps))
         (summary (cdr note)))
    (list (and (car note) t)
          (or (cdr (assoc 'acl2::prover-steps-counted summary)) 0)
          (mapcar #'cadr (cdr (assoc 'acl2::rules summary)))
          (and note (not (car note)) *prove-ran* (checkpoints))
          (progress)
          (and (not note) *prove-ran* (ignore-errors (looping-rules settings assumed event steps))))))

;;; Trust

(defparameter *trust-globals*
  '(acl2::include-book-alist-all acl2::ttags-seen
    acl2::skip-proofs-seen acl2::nonconstructive-axiom-names acl2::redef-seen)
  "The world's books and trust tags, and then whatever else it takes without proof.")

(defun trust ()
  (loop for name in *trust-globals* collect (property name 'acl2::global-value)))

(defun trust-tags (ttag-alist)
  (mapcar #'car ttag-alist))

(defun sound-book-p (book own-book tags)
  "Whether BOOK, an entry of an include-book-alist, is certified and assumes no more than TAGS."
  (and (not (book-flaw book))
       (subsetp (trust-tags (cdr (assoc :ttags (fourth book)))) tags)
       (not (equal own-book (book-file (car book))))))

(defun adds-no-trust-p (before after own-book)
  "Whether the trust AFTER is no more than that BEFORE, and has not come to rest on OWN-BOOK."
  (let ((tags (trust-tags (second before))))
    (and (equal (cddr before) (cddr after))
         (subsetp (trust-tags (second after)) tags)
         (or (eq (first before) (first after))
             (loop for book in (first after)
                   always (or (member book (first before) :test #'equal)
                              (sound-book-p book own-book tags)))))))

(defun admit (event)
  "Adds EVENT to this fork's world for good, and says whether that worked."
  (let ((before (world)))
    ;; In program mode ACL2 skips whatever is local.
    (run-quietly (if (equal event '(acl2::logic)) event `(acl2::local ,event)))
    (not (eq before (world)))))

(defun admit-book (event own-book)
  "The same for a book, which counts only if it is sound.  If not, the fork is of no more use."
  (let ((before (trust))
        (options (acl2::remove-keyword :uncertified-okp (acl2::remove-keyword :ttags (cddr event)))))
    ;; So that neither an uncertified book nor a new trust tag gets to run any code.
    (and (admit `(,(first event) ,(second event) ,@options
                  :uncertified-okp nil :ttags ,(mapcar #'list (trust-tags (second before)))))
         (adds-no-trust-p before (trust) own-book))))

(defun replay (events own-book)
  "Whether EVENTS all pass, in order and with nothing assumed."
  (let* ((before (trust))
         (values (loop for name in *trust-globals*
                       collect `(acl2::global-val ',name (acl2::w acl2::state))))
         (after (run-and-undo `(,@(mapcar #'event-form events) ,(note-form `(list ,@values))))))
    (and after (adds-no-trust-p before after own-book))))

(defun named (event)
  "A THM leaves no trace of what its proof used."
  (if (eq (car event) 'acl2::thm)
      `(acl2::defthm acl2::acl2ml-goal ,@(cdr event) :rule-classes nil)
    event))

(defun assumptions (events)
  "The assumptions under EVENTS; all that there are, unless ACL2 admits some events."
  (let ((*reliances* nil) (*untraced* nil))
    (reverse
     (if (and events (run-and-undo `(,@(mapcar #'event-form (mapcar #'named events)) ,(note-form t))))
         *reliances*
       (sort (remove-duplicates (loop for (nil . names) in (taints) append (copy-list names)))
             #'string>)))))

;;; Terms and names

(defun connected-folder ()
  (global connected-book-directory))

(defun untranslate (term boolean)
  (acl2::untranslate term boolean (world)))

(defun alias (name)
  "The macro that stands for the function NAME in theories, such as F for F$INLINE, if it is shorter."
  (let ((macro (car (rassoc name (acl2::macro-aliases (world))))))
    (and macro (< (length (string macro)) (length (string name)))
         (not (property name 'acl2::predefined))
         macro)))

(defun has-plain-values (functions)
  (loop for name in functions
        for out = (property name 'acl2::stobjs-out)
        never (or (some #'identity (property name 'acl2::stobjs-in)) (car out) (cdr out))))

(defun name-is-free (name)
  (and (acl2::new-namep name (world)) t))
