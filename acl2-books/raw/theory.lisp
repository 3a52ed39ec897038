; Chooses the part of the world that acl2ml gets to see.

(in-package "ACL2ML-RAW")

(defmacro built-in-theorems (&optional functions)
  "All of them, or those that call only these FUNCTIONS."
  `',(loop with world = (acl2::w acl2::*the-live-state*)
           for (name key . formula) in world
           when (and (eq key 'acl2::theorem) (acl2::fgetprop name 'acl2::predefined nil world)
                     (or (not functions) (subsetp (acl2::all-fnnames formula) functions)))
             collect name))

(defun survivesp (entry)
  "Whether the world has ENTRY's event, or constrains the function that it was the witness of."
  (let ((name (entry-name entry)) (saved (entry-saved entry)))
    (cond ((not saved))
          ((eq (entry-kind entry) :theorem) (equal (property name 'acl2::theorem) (second saved)))
          (t (and (logic-function-p name)
                  (or (property name 'acl2::constrainedp)
                      (equal (property name 'acl2::unnormalized-body) (third saved))))))))

;;; These are bound while a theory is put together.
(defvar *users* nil "Each of the user's names with its entry.")
(defvar *selected* nil "Each selected name with its record.")
(defvar *others* nil "The selected entries that are not the user's.")

(defun index-entries (entries)
  "Fills *USERS*, and returns ENTRIES with one for each name: the first that survives, since only
that has seen the proof, or else the last."
  (dolist (entry entries)
    (let ((known (gethash (entry-name entry) *users*)))
      (unless (and known (survivesp known))
        (setf (gethash (entry-name entry) *users*) entry))))
  (loop for entry in entries
        when (eq entry (gethash (entry-name entry) *users*)) collect entry))

(defun select (kind name)
  "Selects the function or theorem NAME.  Returns its record if it is new."
  (unless (gethash name *selected*)
    (let* ((users (gethash name *users*))
           (entry (or users
                      (entry kind name (if (property name 'acl2::predefined) :built-in :included))))
           (record (and (eq (entry-kind entry) kind) (record entry))))
      (when record
        (unless users (push entry *others*))
        (setf (gethash name *selected*) record)))))

(defun select-functions (names)
  "Selects NAMES and the functions under them.  Returns the new ones by layer, nearest first."
  (loop while names
        collect (loop for name in (shiftf names nil)
                      for record = (select :function name)
                      when record
                        collect name
                        and do (dolist (term (list (third record)
                                                   (second (fourth record))
                                                   (fifth record)))
                                 (setq names (add-functions term names))))))

(defun select-theorem (name)
  (let ((record (select :theorem name)))
    (select-functions (add-functions (second record) nil))
    record))

(defun select-hinted (records most)
  "Selects up to MOST of the theorems and functions that the hints of RECORDS name, the first first."
  (let ((aliases (acl2::macro-aliases (world))))
    (labels ((walk (form)
               (cond ((consp form)
                      (loop for rest on form while (plusp most) do (walk (car rest))))
                     ((and form (symbolp form) (not (keywordp form)))
                      (let ((name (acl2::deref-macro-name form aliases)))
                        (when (and (not (gethash name *selected*))
                                   (if (property name 'acl2::theorem)
                                       (select-theorem name)
                                     (and (logic-function-p name) (select-functions (list name)))))
                          (decf most)))))))
      (dolist (record records)
        (unless (unwieldyp (fifth record)) (walk (fifth record)))))))

(defun select-users-events (entries most)
  (flet ((newest (kind)
           (let ((names (loop for entry in entries
                              when (eq (entry-kind entry) kind) collect (entry-name entry))))
             (if most (last names most) names))))
    (let ((records (mapcar #'select-theorem (newest :theorem))))
      (dolist (record records)
        (when (listp (fourth record))
          (mapc #'select-theorem (fourth record))))
      (select-functions (newest :function))
      (when most (select-hinted (reverse records) (floor most 4))))))

(defun selected (entries)
  "The selected records in the order of their admission, as (functions theorems)."
  (let* ((number 0)
         (numbered
          (loop for entry in (append entries *others*)
                ;; An event that has left the world stays behind the one before it.
                do (when (survivesp entry)
                     (setq number (or (property (entry-name entry) 'acl2::absolute-event-number)
                                      0)))
                collect (cons number entry))))
    (loop for (nil . entry) in (stable-sort numbered #'< :key #'car)
          for record = (gethash (entry-name entry) *selected*)
          when record
            if (eq (entry-kind entry) :function) collect record into functions
            else collect record into theorems
          finally (return (list functions theorems)))))

(defun generalp (name)
  "Whether so many theorems mention NAME that it says nothing of their subject."
  (or (assoc name acl2::*primitive-formals-and-guards*)
      (member name '(not acl2::implies acl2::iff eq eql = /= null atom endp acl2::return-last
                     acl2::synp acl2::force acl2::case-split acl2::hide acl2::double-rewrite
                     acl2::mv-nth acl2::natp acl2::posp acl2::zp acl2::zip acl2::nfix acl2::ifix
                     acl2::fix acl2::booleanp acl2::eqlablep acl2::true-listp))))

(defun least-distance (term distances least)
  "The least of LEAST and the DISTANCES of TERM's functions.  It does not cons: a fork pays for each
page that it writes to."
  (cond ((or (atom term) (eq (car term) 'quote)) least)
        (t (let ((own (if (consp (car term))
                          (least-distance (third (car term)) distances nil)
                        (gethash (car term) distances))))
             (when (and own (or (not least) (< own least))) (setq least own)))
           (dolist (argument (cdr term) least)
             (setq least (least-distance argument distances least))))))

(defun near-theorems (names layers)
  "Those of NAMES that mention a function of the first LAYERS.  The nearest come first, and among
them those that mention the fewest other functions."
  (let ((distances (make-hash-table :test 'eq)))
    (loop for layer in layers
          for distance from 0 to 2
          do (dolist (name layer)
               (unless (generalp name) (setf (gethash name distances) distance))))
    (let ((near (loop for name in names
                      for formula = (property name 'acl2::theorem)
                      for least = (least-distance formula distances nil)
                      when least
                        collect (cons (+ (* 1000 least)
                                         (loop for function in (add-functions formula nil)
                                               count (not (gethash function *selected*))))
                                      name))))
      (mapcar #'cdr (stable-sort near #'< :key #'car)))))

(defun constrained-call-p (term)
  (cond ((or (atom term) (eq (car term) 'quote)) nil)
        ((if (consp (car term))
             (constrained-call-p (third (car term)))
           (and (property (car term) 'acl2::constrainedp)
                (not (property (car term) 'acl2::predefined))
                ;; Evaluators have these formals.  Their theorems are many, and large.
                (not (equal (property (car term) 'acl2::formals) '(acl2::x acl2::a))))))
        (t (loop for argument in (cdr term) thereis (constrained-call-p argument)))))

(defun select-generic-theorems (names most)
  "Selects the newest of NAMES that speak of constrained functions.  The goal may be a functional
instance of one, though they have no function in common."
  (loop for name in (reverse names)
        while (plusp most)
        when (constrained-call-p (property name 'acl2::theorem))
          do (select-theorem name)
             (decf most)))

(defun result-type (term)
  "The recogniser and the function, if TERM starts by saying that the one holds of the other's result."
  (cond ((atom term) nil)
        ((consp (car term))
         (let ((claim (third (car term))))
           (and (consp claim) (consp (second term)) (symbolp (car (second term)))
                (values (if (and (eq (car claim) 'if) (consp (second claim))) (car (second claim)) (car claim))
                        (car (second term))))))
        ((eq (car term) 'acl2::implies) (result-type (third term)))
        ((and (consp (second term)) (null (cddr term)) (every #'atom (cdr (second term))))
         (values (car term) (car (second term))))))

(defun select-makers (names most)
  "Selects the theorems among NAMES that show which functions make the closed types of the theory."
  (loop for name in names
        while (plusp most)
        do (multiple-value-bind (recognizer function) (result-type (property name 'acl2::theorem))
             (when (and recognizer (symbolp recognizer) (symbolp function)
                        (gethash recognizer *selected*)
                        (not (property recognizer 'acl2::predefined))
                        (not (property function 'acl2::recursivep))
                        (not (member 'cdr (add-functions (property function 'acl2::unnormalized-body) nil)))
                        (member 'cons (add-functions (property function 'acl2::unnormalized-body) nil))
                        (select-theorem name))
               (decf most)))))

(defun select-axioms (entries)
  "The formulas that the world takes without proof, which a model must meet as well as its own
constraints.  Selects the functions under them."
  (let ((skipped (loop for entry in entries
                       for name = (entry-name entry)
                       when (and (eq (entry-kind entry) :theorem)
                                 (eq (fourth (gethash name *selected*)) :unknown))
                         collect name)))
    (loop for name in (append (property 'acl2::nonconstructive-axiom-names 'acl2::global-value)
                              skipped)
          for formula = (property name 'acl2::theorem)
          when (and formula (not (property name 'acl2::predefined)))
            collect formula
            and do (select-functions (add-functions formula nil)))))

(defmacro with-selection ((entries included) &body body)
  `(let ((*users* (make-hash-table :test 'eq))
         (*selected* (make-hash-table :test 'eq))
         (*others* nil))
     (multiple-value-bind (,entries ,included) (entries)
       (declare (ignorable ,included))
       (setq ,entries (index-entries ,entries))
       ,@body
       (let ((axioms (select-axioms ,entries)))
         (append (selected ,entries) (list axioms))))))

(defun older-theorems (entries newest)
  "The user's theorems that are still in the world, but for so many NEWEST; the later first."
  (nthcdr newest (loop for entry in (reverse entries)
                       when (and (eq (entry-kind entry) :theorem) (survivesp entry))
                         collect (entry-name entry))))

(defun theory (roots background most-users most-others)
  "The functions under ROOTS and BACKGROUND, the user's newest events, the other theorems near ROOTS,
and the laws of sums and products."
  (with-selection (entries included)
    (let ((near (near-theorems (append (older-theorems entries most-users) included (built-in-theorems))
                               (select-functions roots))))
      (select-functions background)
      (mapc #'select-theorem (built-in-theorems (equal acl2::binary-+ acl2::binary-* acl2::fix)))
      (select-makers (append (older-theorems entries most-users) included) (floor most-others 4))
      (select-users-events entries most-users)
      (loop for name in near repeat most-others do (select-theorem name))
      (select-generic-theorems included (floor most-others 4)))))

(defun user-theory (names)
  "All the user's events and what they rest on, with the functions and theorems NAMES."
  (with-selection (entries included)
    (select-users-events entries nil)
    (select-functions names)
    (mapc #'select-theorem names)))
