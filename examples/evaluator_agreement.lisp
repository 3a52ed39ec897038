; What the benchmark asks of a fork that has included a book.

(defttag :agreement)

(progn!
 (set-raw-mode t)

 (defvar *world-before* (w *the-live-state*))

 ;; The functions with definitions in the logic that the book itself has, oldest first.
 (setf (symbol-function (common-lisp::intern "OWN-FUNCTIONS" "ACL2ML-RAW"))
       (lambda ()
         (loop with world = (w *the-live-state*)
               with path = nil
               for (name key . value)
                 in (reverse (loop for triple in world
                                   repeat (- (length world) (length *world-before*))
                                   collect triple))
               when (eq name 'include-book-path)
                 do (setq path value)
               when (and (eq key 'formals) (= (length path) 1) (logicp name world)
                         (getpropc name 'unnormalized-body nil world))
                 collect name))))
