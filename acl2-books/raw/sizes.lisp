; Objects that are small in memory but vast when written out, as HONS makes them, and those that
; are nested too deeply to walk.  acl2ml walks, prints and compares trees, so it is sent none.

(in-package "ACL2ML-RAW")

(defconstant +large+ 65536 "In conses, or words of a string or a number.")
(defconstant +deep-constant+ 4000)
(defconstant +deep-term+ 990 "Within what src/syntax/term.rs takes.")

(defun room-left (object room depth)
  "ROOM less the size of OBJECT as a tree; negative as soon as it is larger, or deeper than DEPTH."
  (declare (fixnum room depth))
  (loop while (and (consp object) (>= room 0))
        do (setq room (if (eql depth 0) -1 (room-left (pop object) (1- room) (1- depth)))))
  (typecase object
    (string (- room (ash (length object) -3)))
    (bignum (- room (ash (integer-length object) -6)))
    (t room)))

(defun smallp (object)
  (>= (room-left object +large+ +deep-constant+) 0))

(defun unwieldyp (object)
  "Whether OBJECT is too deep, or writing it out would repeat more than +LARGE+ of it."
  (unless (smallp object)
    (let ((seen (make-hash-table :test 'eq)) (room +large+))
      (labels ((walk (part depth)
                 (loop while (typep part '(or cons string bignum))
                       do (when (gethash part seen)
                            (setq room (room-left part room depth) part nil))
                          (when (or (< room 0) (eql depth 0)) (return-from unwieldyp t))
                          (setf (gethash part seen) t)
                          (if (consp part) (walk (pop part) (1- depth)) (return)))))
        (walk object +deep-constant+)
        nil))))

(defvar *omissions* 0)

(defun omission ()
  "A term in place of one that is left out.  Its function is undefined, so neither acl2ml nor ACL2
gives it a value, and nothing is proved of it."
  `(acl2::acl2ml-omitted ',(incf *omissions*)))

(defvar *room* nil "If bound to a number, how many calls the abridged terms may still have in all.")

(defun abridged (term)
  "TERM without the parts that make it too large or too deep."
  (let ((room (or *room* +large+)))
    (labels ((walk (term depth)
               (cond ((or (atom term) (eq (car term) 'quote)) term)
                     ((or (eql depth 0) (< (decf room) 0)) (omission))
                     (t (cons (if (consp (car term))
                                  `(lambda ,(second (car term)) ,(walk (third (car term)) (1- depth)))
                                (car term))
                              (loop for part in (cdr term) collect (walk part (1- depth))))))))
      (prog1 (walk term +deep-term+)
        (when *room* (setq *room* room))))))
