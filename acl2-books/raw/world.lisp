; Reads functions and theorems out of ACL2's world.  src/acl2/world.rs has the records' layout.
; Long lists are walked by hand: on GCL, FIND and its kin take quadratic time.

(in-package "ACL2ML-RAW")

;;; An entry is a function or theorem at its place in the order of admission.  SAVED is its record
;;; from the first pass of an encapsulate, which alone shows local events and what proofs used.
(defmacro entry (kind name origin &optional saved) `(list* ,kind ,name ,origin ,saved))
(defmacro entry-kind (entry) `(car ,entry))
(defmacro entry-name (entry) `(cadr ,entry))
(defmacro entry-origin (entry) `(caddr ,entry))
(defmacro entry-saved (entry) `(cdddr ,entry))

(defvar *first-passes* (make-hash-table :test 'eq)
  "Maps an encapsulate's landmark to the world before it and the entries of its first pass.
The landmark leaves the world with the event, so nothing here needs undoing.")

(defvar *replayed-uses* nil "What proofs used in the session that this process replayed.")

(defun landmark-event (triple)
  (and (eq (car triple) 'acl2::event-landmark) (eq (cadr triple) 'acl2::global-value)
       (cddr triple)))

(defun add-functions (term functions)
  (cond ((atom term) functions)
        ((eq (car term) 'quote) (add-applied (second term) functions))
        (t (setq functions (if (consp (car term))
                               (add-functions (third (car term)) functions)
                             (cons (car term) functions)))
           (dolist (argument (cdr term) functions)
             (setq functions (add-functions argument functions))))))

(defun add-applied (object functions)
  "Adds what APPLY$ would call, if the constant OBJECT is a lambda, as LOOP$ makes them."
  (if (and (consp object) (eq (car object) 'lambda) (acl2::true-listp object)
           (acl2::pseudo-termp (car (last object))))
      (add-functions (car (last object)) functions)
    functions))

(defun has-entry-p (name entries)
  (loop for entry in entries thereis (eq (entry-name entry) name)))

(defun admitted-after-p (name number)
  (> (or (property name 'acl2::absolute-event-number) 0) number))

(defun with-functions-renamed (record kind renaming)
  (flet ((name (name) (or (cdr (assoc name renaming)) name))
         (term (term) (and term (acl2::sublis-fn-simple renaming term))))
    (if (eq kind :theorem)
        (list* (first record) (term (second record)) (cddr record))
      (destructuring-bind (name formals body model guard measure clique . rest) record
        (list* (name name) formals (term body)
               (if (cdr model) (list* (first model) (term (second model)) (cddr model)) model)
               (term guard) (term measure) (mapcar #'name clique) rest)))))

(defun set-apart (entries number newer later)
  "The ENTRIES of the first pass of event NUMBER, with new names for the local functions whose own
have since been given to others.  NEWER has the user's later entries, and LATER the records of the
local functions among them."
  (let ((renaming nil))
    (flet ((note (name body)
             (let ((live (admitted-after-p name number)) (record (gethash name later)))
               (when (and (or live record)
                          (not (assoc name renaming))
                          (not (and body (equal (acl2::sublis-fn-simple renaming body)
                                                (if live
                                                    (property name 'acl2::unnormalized-body)
                                                  (third record))))))
                 (push (cons name (acl2::packn-pos (list name '-of-event- number) name))
                       renaming)))))
      (loop for entry in entries
            when (eq (entry-kind entry) :function)
              do (note (entry-name entry) (third (entry-saved entry)))
                 ;; A function of a locally included book has no entry.
                 (dolist (callee (add-functions (third (entry-saved entry)) nil))
                   (when (and (admitted-after-p callee number)
                              (has-entry-p callee newer)
                              (not (has-entry-p callee entries)))
                     (note callee nil)))))
    (loop for entry in entries
          for kind = (entry-kind entry)
          for record = (if renaming
                           (with-functions-renamed (entry-saved entry) kind renaming)
                         (entry-saved entry))
          when (and (eq kind :function) (not (property (car record) 'acl2::absolute-event-number)))
            do (setf (gethash (car record) later) record)
          collect (entry kind (car record) :user record))))

(defun entries (&optional stop)
  "The user's entries since the world STOP, and the names of included theorems; oldest first."
  (let ((found nil) (included nil) (passes nil) (book-depth nil)
        (later (make-hash-table :test 'eq)))
    ;; The world is newest first, and an event's landmark is the last thing that it adds.
    (do ((tail (world) (cdr tail)))
        (nil)
      (loop while (and passes (eq tail (caar passes)))
            do (setq found (append (cdr (pop passes)) found)))
      (when (or (null tail) (eq tail stop)) (return))
      (let* ((triple (car tail)) (key (cadr triple)))
        (cond ((eq key 'acl2::global-value)
               (let ((event (landmark-event triple)))
                 (when (and event
                            (or (not book-depth)
                                (<= (acl2::access-event-tuple-depth event) book-depth)))
                   (setq book-depth nil)
                   (case (acl2::access-event-tuple-type event)
                     (acl2::include-book (setq book-depth (acl2::access-event-tuple-depth event)))
                     (acl2::exit-boot-strap-mode (return))
                     (acl2::encapsulate
                      (let ((pass (gethash triple *first-passes*))
                            (number (acl2::access-event-tuple-number event)))
                        (when pass
                          (push (cons (car pass) (set-apart (cdr pass) number found later))
                                passes))))))))
              ((eq key 'acl2::theorem)
               (if book-depth
                   (push (car triple) included)
                 (push (entry :theorem (car triple) :user) found)))
              ((and (eq key 'acl2::formals) (not book-depth))
               (push (entry :function (car triple) :user) found)))))
    (values found included)))

(defun logic-function-p (name)
  (and (acl2::function-symbolp name (world))
       (not (eq (property name 'acl2::symbol-class) :program))))

(defun enabledp (rune)
  (and (acl2::enabled-runep rune (acl2::ens acl2::*the-live-state*) (world)) t))

(defun rule-classes (name)
  (mapcar #'car (property name 'acl2::classes)))

(defun rule-enabled-p (name)
  (some (lambda (pair) (enabledp (cdr pair))) (property name 'acl2::runic-mapping-pairs)))

(defun renamed (term old new)
  (cond ((/= (length old) (length new)) nil)
        ((equal old new) term)
        (t (acl2::sublis-var (mapcar #'cons old new) term))))

(defun opened-by-rule-p (name)
  "Whether an enabled :DEFINITION rule opens every call of NAME within its guard, as after DEFINEC."
  (flet ((conditions (terms)
           (loop for term in terms
                 append (acl2::flatten-ands-in-lit
                         (if (and (consp term) (member (car term) '(acl2::force acl2::case-split)))
                             (second term)
                           term)))))
    (loop for rule in (property name 'acl2::lemmas)
          for rune = (acl2::access acl2::rewrite-rule rule :rune)
          for arguments = (cdr (acl2::access acl2::rewrite-rule rule :lhs))
          thereis (and (eq (car rune) :definition)
                       (enabledp rune)
                       (every #'symbolp arguments)
                       (subsetp (conditions (acl2::access acl2::rewrite-rule rule :hyps))
                                (conditions (list (renamed (or (property name 'acl2::guard) acl2::*t*)
                                                           (property name 'acl2::formals)
                                                           arguments)))
                                :test #'equal)))))

(defun translated (form)
  (catch 'acl2::raw-ev-fncall
    (multiple-value-bind (erp term)
        (acl2::translate-cmp form t t t 'acl2::acl2ml (world) (acl2::default-state-vars nil))
      (return-from translated (and (not erp) term))))
  nil)

(defun find-definition (name form)
  "The defun or defchoose of NAME somewhere in the event FORM."
  (cond ((atom form) nil)
        ((and (member (car form) '(defun acl2::defund acl2::defun-nx acl2::defchoose))
              (consp (cdr form))
              (eq (cadr form) name))
         form)
        (t (loop for rest on form thereis (find-definition name (car rest))))))

(defun model (name formals saved)
  "An interpretation of the constrained function NAME.  SAVED is the record of its witness."
  (let* ((source (find-definition name (acl2::get-event name (world))))
         (choice (eq (car source) 'acl2::defchoose))
         (constraints (nth-value 1 (acl2::constraint-info name (world)))))
    (cond ((null constraints) '(:free))
          ;; A partial-encapsulate has axioms that its witness need not meet.
          ((acl2::unknown-constraints-p constraints) nil)
          ((third saved)
           (let ((body (renamed (third saved) (second saved) formals)))
             (and body (list :witness body))))
          (choice
           (let ((condition (translated (fifth source)))
                 (bound (if (listp (third source)) (third source) (list (third source)))))
             (and condition
                  (not (intersection bound formals))
                  (list :choice (renamed condition (fourth source) formals) bound))))
          ((and source (listp (third source)))
           (let ((body (translated (car (last source)))))
             ;; A function that came later is not the local one that the source meant.
             (and body
                  (loop with number = (property name 'acl2::absolute-event-number)
                        for function in (add-functions body nil)
                        never (admitted-after-p function number))
                  (list :witness (renamed body (third source) formals)))))
          ((equal (second saved) formals) (fourth saved)))))

(defun live-function-record (name origin saved)
  (let ((formals (property name 'acl2::formals))
        ;; This body calls every built-in function, and the evaluator has no need of it.
        (body (and (not (eq name 'acl2::apply$-prim)) (property name 'acl2::unnormalized-body)))
        (justification (property name 'acl2::justification))
        (rune (cdar (property name 'acl2::runic-mapping-pairs))))
    (list name formals body
          (and (not body) (property name 'acl2::constrainedp) (model name formals saved))
          (or (property name 'acl2::guard) acl2::*t*)
          (and justification (acl2::access acl2::justification justification :measure))
          (property name 'acl2::recursivep)
          (or (null rune) (enabledp rune) (opened-by-rule-p name))
          origin)))

(defun function-record (entry)
  (let ((name (entry-name entry)))
    (if (logic-function-p name)
        (live-function-record name (entry-origin entry) (entry-saved entry))
      (entry-saved entry))))

(defun users-functions (term)
  (remove-if (lambda (name) (property name 'acl2::predefined)) (add-functions term nil)))

(defun tau-lemmas (name supporters world)
  "ACL2 does not record which rules tau applies.  These are those of its newest in WORLD, that of
NAME's proof, that speak only of functions which the proof has met."
  (let ((met (loop for used in (cons name supporters)
                   append (add-functions (or (property used 'acl2::theorem)
                                             (and (not (property used 'acl2::predefined))
                                                  (property used 'acl2::unnormalized-body)))
                                         (list used)))))
    (loop for (nil lemma) in (acl2::global-val 'acl2::tau-runes world)
          for functions = (users-functions (property lemma 'acl2::theorem))
          repeat 200
          when (and functions (not (eq lemma name)) (subsetp functions met)) collect lemma)))

(defun lemmas-among (name supporters world)
  (let ((lemmas (loop for used in supporters when (property used 'acl2::theorem) collect used)))
    (if (and (member 'acl2::tau-system supporters)
             (loop for lemma in lemmas always (property lemma 'acl2::predefined)))
        (append lemmas (remove-duplicates (tau-lemmas name supporters world)))
      lemmas)))

(defun theorems-used (name)
  "The theorems that NAME's proof used, or :UNKNOWN if it was not proved here."
  (let ((world (acl2::lookup-world-index
                'acl2::event (property name 'acl2::absolute-event-number) (world)))
        (replayed (assoc name *replayed-uses*)))
    (cond (replayed (cdr replayed))
          ((acl2::access-event-tuple-skipped-proofs-p (cddr (car world))) :unknown)
          ;; The event's own triple, because encapsulate empties the list for a while.
          (t (loop for triple in (cdr world)
                   until (landmark-event triple)
                   when (eq (car triple) 'acl2::proof-supporters-alist)
                     return (lemmas-among name (cdr (caddr triple)) world))))))

(defun theorem-record (entry)
  (let* ((name (entry-name entry))
         (saved (entry-saved entry))
         (formula (property name 'acl2::theorem))
         (user (eq (entry-origin entry) :user)))
    (cond ((and formula
                ;; A package's axiom is no event.
                (property name 'acl2::absolute-event-number)
                (or (not saved) (equal formula (second saved))))
           (list name formula
                 (rule-classes name)
                 (cond (saved (fourth saved)) (user (theorems-used name)) (t :unknown))
                 (let ((event (acl2::get-event name (world))))
                   (cond (saved (fifth saved))
                         ((eq (car event) 'acl2::defthm) (getf (cdddr event) :hints))))
                 (rule-enabled-p name)
                 t
                 (entry-origin entry)))
          (saved (append (subseq saved 0 5) (list nil nil :user))))))

(defun record (entry)
  (if (eq (entry-kind entry) :theorem) (theorem-record entry) (function-record entry)))

(defun theory-before (name)
  "As a list of hints, the IN-THEORY event just before the theorem NAME.  DEFRULE gives a theory so."
  (let* ((number (property name 'acl2::absolute-event-number))
         (event (and number (cddr (car (acl2::lookup-world-index 'acl2::event (1- number) (world))))))
         (form (and event (acl2::access-event-tuple-form event))))
    (and (eq (car form) 'acl2::in-theory) `(("Goal" :in-theory ,(second form))))))

(defun first-pass-entries (start)
  "The user's entries since START, each with its record, to be kept beyond the first pass."
  (loop for entry in (entries start)
        for record = (record entry)
        when (and record (eq (entry-kind entry) :theorem) (not (entry-saved entry))
                  (acl2::true-listp (fifth record)))
          do (setf (fifth record) (append (fifth record) (theory-before (entry-name entry))))
        when record
          collect (entry (entry-kind entry) (entry-name entry) :user record)))

(defun package-record (&optional (name (global current-package)))
  (cons name (and (not (equal name "ACL2")) (acl2::pkg-imports name))))
