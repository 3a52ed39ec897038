; ACL2's own evaluator, with guards unchecked, as functions that a worker can be asked to call.

(defttag :oracle)

(progn!
 (set-raw-mode t)

 (defvar *oracle-cases* nil)

 (defun oracle-value (term alist)
   (multiple-value-bind (erp value) (ev-w term alist (w *the-live-state*) nil nil t nil nil)
     (if erp :error value)))

 (defmacro oracle-export (name formals &rest body)
   (list 'setf
         (list 'symbol-function (list 'common-lisp::intern name "ACL2ML-RAW"))
         (list 'function (list* 'lambda formals body))))

 (oracle-export "ORACLE-TRANSLATE" (form)
   (multiple-value-bind (erp term)
       (translate-cmp form t t t 'oracle (w *the-live-state*) (default-state-vars nil))
     (and (not erp) term)))

 (oracle-export "ORACLE-SET-CASES" (cases)
   (setq *oracle-cases* cases)
   nil)

 (oracle-export "ORACLE-VALUES" (term)
   (loop for alist in *oracle-cases* collect (oracle-value term alist)))

 (oracle-export "ORACLE-REPEAT" (term times)
   (dotimes (turn times)
     (dolist (alist *oracle-cases*) (oracle-value term alist))))

 (oracle-export "ORACLE-HOLDS" (term)
   (loop for alist in *oracle-cases* always (oracle-value term alist))))
