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

(defun entries (&optional stop user-only)
  "The entries of the world since STOP, oldest first.  USER-ONLY leaves out all but the user's."
  (let ((found nil) (passes nil) (origin :user) (book-depth 0))
    ;; The world is newest first, and an event's landmark is the last thing that it adds.
    (do ((tail (world) (cdr tail)))
        (nil)
      (loop while (and passes (eq tail (caar passes)))
            do (setq found (append (cdr (pop passes)) found)))
      (when (or (null tail) (eq tail stop) (and user-only (eq origin :built-in)))
        (return found))
      (let* ((triple (car tail)) (key (cadr triple)))
        (cond ((eq key 'acl2::global-value)
               (let ((event (and (not (eq origin :built-in)) (landmark-event triple))))
                 (when (and event
                            (or (eq origin :user)
                                (<= (acl2::access-event-tuple-depth event) book-depth)))
                   (setq book-depth (acl2::access-event-tuple-depth event)
                         origin (case (acl2::access-event-tuple-type event)
                                  (acl2::include-book :included)
                                  (acl2::exit-boot-strap-mode :built-in)
                                  (t :user)))
                   (let ((pass (gethash triple *first-passes*)))
                     (when pass (push pass passes))))))
              ((and user-only (not (eq origin :user))))
              ((eq key 'acl2::theorem) (push (entry :theorem (car triple) origin) found))
              ((eq key 'acl2::formals) (push (entry :function (car triple) origin) found)))))))

(defun logic-function-p (name)
  (and (acl2::function-symbolp name (world))
       (not (eq (property name 'acl2::symbol-class) :program))))

(defun enabledp (rune)
  (and (acl2::enabled-runep rune (acl2::ens acl2::*the-live-state*) (world)) t))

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

(defun renamed (term old new)
  (cond ((/= (length old) (length new)) nil)
        ((equal old new) term)
        (t (acl2::sublis-var (mapcar #'cons old new) term))))

(defun model (name formals saved)
  "An interpretation of the constrained function NAME.  SAVED is the record of its witness."
  (let* ((source (find-definition name (acl2::get-event name (world))))
         (choice (eq (car source) 'acl2::defchoose)))
    (cond ((null (nth-value 1 (acl2::constraint-info name (world)))) '(:free))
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
             (and body (list :witness (renamed body (third source) formals)))))
          ((equal (second saved) formals) (fourth saved)))))

(defun live-function-record (name origin saved)
  (let ((formals (property name 'acl2::formals))
        (body (property name 'acl2::unnormalized-body))
        (justification (property name 'acl2::justification))
        (rune (cdar (property name 'acl2::runic-mapping-pairs))))
    (list name formals body
          (and (not body) (property name 'acl2::constrainedp) (model name formals saved))
          (or (property name 'acl2::guard) acl2::*t*)
          (and justification (acl2::access acl2::justification justification :measure))
          (property name 'acl2::recursivep)
          (or (null rune) (enabledp rune))
          origin)))

(defun function-record (entry)
  (let ((name (entry-name entry)))
    (if (logic-function-p name)
        (live-function-record name (entry-origin entry) (entry-saved entry))
      (entry-saved entry))))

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
                     return (loop for used in (cdr (caddr triple))
                                  when (property used 'acl2::theorem) collect used))))))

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
                 (mapcar #'car (property name 'acl2::classes))
                 (cond (saved (fourth saved)) (user (theorems-used name)) (t :unknown))
                 (let ((event (acl2::get-event name (world))))
                   (cond (saved (fifth saved))
                         ((eq (car event) 'acl2::defthm) (getf (cdddr event) :hints))))
                 (some (lambda (pair) (enabledp (cdr pair)))
                       (property name 'acl2::runic-mapping-pairs))
                 t
                 (entry-origin entry)))
          (saved (append (subseq saved 0 5) (list nil nil :user))))))

(defun first-pass-entries (start)
  "The user's entries since START, each with its record, to be kept beyond the first pass."
  (loop for entry in (entries start t)
        for record = (if (eq (entry-kind entry) :theorem)
                         (theorem-record entry)
                       (function-record entry))
        when record
          collect (entry (entry-kind entry) (entry-name entry) :user record)))

(defun index-entries (entries)
  "Maps each name to its entry: the one in the world, if any, else the last.  An entry from a
first pass stands for the same event's entry from the second."
  (let ((index (make-hash-table :test 'eq :size (+ 16 (* 2 (length entries))))))
    (dolist (entry entries index)
      (let ((known (gethash (entry-name entry) index)))
        (unless (and known
                     (eq (entry-kind known) (entry-kind entry))
                     (or (not (entry-saved known)) (survivesp known))
                     (or (not (entry-saved entry)) (not (survivesp entry))))
          (setf (gethash (entry-name entry) index) entry))))))

(defun survivesp (entry)
  "Whether the world has the event that the first-pass ENTRY records, or constrains its witness."
  (let ((name (entry-name entry)) (saved (entry-saved entry)))
    (if (eq (entry-kind entry) :theorem)
        (equal (property name 'acl2::theorem) (second saved))
      (and (logic-function-p name)
           (or (property name 'acl2::constrainedp)
               (equal (property name 'acl2::unnormalized-body) (third saved)))))))

(defun map-functions (visit term)
  (cond ((or (atom term) (eq (car term) 'quote)))
        (t (if (consp (car term)) (map-functions visit (third (car term))) (funcall visit (car term)))
           (dolist (argument (cdr term)) (map-functions visit argument)))))

(defun formula-distance (term distances)
  "The least distance of a function in TERM, or NIL if none has one."
  (if (or (atom term) (eq (car term) 'quote))
      nil
    (let ((least (if (consp (car term))
                     (formula-distance (third (car term)) distances)
                   (cdr (assoc (car term) distances :test #'eq)))))
      (dolist (argument (cdr term) least)
        (let ((distance (formula-distance argument distances)))
          (when (and distance (or (null least) (< distance least)))
            (setq least distance)))))))

(defstruct (selection (:constructor selection (entries &aux (index (index-entries entries)))))
  entries
  index
  (records (make-hash-table :test 'eq)))

(defun select-functions (selection names)
  "Selects NAMES and the functions under them.  Returns the new ones by layer, nearest first."
  (let ((records (selection-records selection)) (layers nil))
    (loop while names
          do (let ((layer nil) (next nil))
               (dolist (name names)
                 (let* ((entry (gethash name (selection-index selection)))
                        (record (and entry
                                     (eq (entry-kind entry) :function)
                                     (not (gethash entry records))
                                     (function-record entry))))
                   (when record
                     (setf (gethash entry records) record)
                     (push name layer)
                     (dolist (term (list (third record) (second (fourth record)) (fifth record)))
                       (map-functions (lambda (callee) (push callee next)) term)))))
               (push (nreverse layer) layers)
               (setq names (nreverse next))))
    (nreverse layers)))

(defun select-theorem (selection name)
  "Selects the theorem NAME and the functions under it.  Returns its record if it is new."
  (let* ((entry (gethash name (selection-index selection)))
         (record (and entry
                      (eq (entry-kind entry) :theorem)
                      (not (gethash entry (selection-records selection)))
                      (theorem-record entry)))
         (functions nil))
    (when record
      (setf (gethash entry (selection-records selection)) record)
      (map-functions (lambda (function) (push function functions)) (second record))
      (select-functions selection functions)
      record)))

(defun select-users-events (selection most-theorems most-functions)
  (flet ((newest (kind most)
           (let ((names (loop for entry in (selection-entries selection)
                              when (and (eq (entry-origin entry) :user)
                                        (eq (entry-kind entry) kind)
                                        (eq entry (gethash (entry-name entry)
                                                           (selection-index selection))))
                                collect (entry-name entry))))
             (if most (last names most) names))))
    (let ((uses (loop for name in (newest :theorem most-theorems)
                      collect (fourth (select-theorem selection name)))))
      (dolist (used uses)
        (when (listp used)
          (dolist (name used) (select-theorem selection name)))))
    (select-functions selection (newest :function most-functions))))

(defun selected (selection)
  "The selected records, as (functions theorems)."
  (loop for entry in (selection-entries selection)
        for record = (gethash entry (selection-records selection))
        when record
          if (eq (entry-kind entry) :function) collect record into functions
          else collect record into theorems
        finally (return (list functions theorems))))

(defun generalp (name)
  "Whether so many theorems mention NAME that it says nothing of their subject."
  (or (assoc name acl2::*primitive-formals-and-guards*)
      (member name '(not acl2::implies acl2::iff eq eql = /= null atom endp acl2::return-last
                     acl2::synp acl2::force acl2::case-split acl2::hide acl2::double-rewrite
                     acl2::mv-nth acl2::natp acl2::posp acl2::zp acl2::zip acl2::nfix acl2::ifix
                     acl2::fix acl2::booleanp acl2::eqlablep acl2::true-listp))))

(defun theory (roots most-users most-others)
  "The functions under ROOTS, the user's newest events, and others' theorems near ROOTS."
  (let* ((selection (selection (entries)))
         (distances (loop for layer in (select-functions selection roots)
                          for distance from 0 to 2
                          append (loop for name in layer
                                       unless (generalp name) collect (cons name distance))))
         (near (loop for entry in (selection-entries selection)
                     for distance = (and (eq (entry-kind entry) :theorem)
                                         (not (eq (entry-origin entry) :user))
                                         (formula-distance
                                          (property (entry-name entry) 'acl2::theorem) distances))
                     when distance collect (cons distance (entry-name entry)))))
    (select-users-events selection most-users most-users)
    (loop for (nil . name) in (stable-sort near #'< :key #'car)
          repeat most-others
          do (select-theorem selection name))
    (selected selection)))

(defun user-theory (&rest names)
  "All the user's events and what they rest on, with the functions and theorems NAMES."
  (let ((selection (selection (entries))))
    (select-users-events selection nil nil)
    (select-functions selection names)
    (dolist (name names) (select-theorem selection name))
    (selected selection)))

(defun package-record (&optional (name (global current-package)))
  (cons name (and (not (equal name "ACL2")) (acl2::pkg-imports name))))
