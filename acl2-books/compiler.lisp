; A compiler for a stack machine, with only its definitions and its main
; theorems.  As it stands it does not certify.  On a copy, with
; compiler.acl2 beside it, run
;
;   acl2ml repair --write --budget 60 compiler.lisp
;
; and then read what was added before each theorem.

(in-package "ACL2")

(include-book "centaur/fty/deftypes" :dir :system)
(include-book "centaur/fty/basetypes" :dir :system)
(include-book "std/util/define" :dir :system)

; The source language: arithmetic on numbered registers.

(fty::deftagsum formula
  (:const ((value integerp)))
  (:reg ((index natp)))
  (:negate ((arg formula)))
  (:plus ((left formula) (right formula)))
  (:times ((left formula) (right formula))))

(define fetch ((index natp) (regs true-listp))
  :returns (value integerp :rule-classes :type-prescription)
  (ifix (nth index regs)))

(define meaning ((f formula-p) (regs true-listp))
  :measure (formula-count f)
  :returns (value integerp :rule-classes :type-prescription)
  :verify-guards :after-returns
  (formula-case f
    :const f.value
    :reg (fetch f.index regs)
    :negate (- (meaning f.arg regs))
    :plus (+ (meaning f.left regs) (meaning f.right regs))
    :times (* (meaning f.left regs) (meaning f.right regs)))
  ///
  (fty::deffixequiv meaning :args (f)))

; The machine.

(fty::deftagsum instr
  (:push ((value integerp)))
  (:load ((index natp)))
  (:neg ())
  (:add ())
  (:mul ()))

(fty::deflist code :elt-type instr :true-listp t)

(define perform ((i instr-p) (regs true-listp) (stack true-listp))
  :returns (new true-listp :hyp (true-listp stack))
  (b* ((top (ifix (first stack)))
       (next (ifix (second stack))))
    (instr-case i
      :push (cons i.value stack)
      :load (cons (fetch i.index regs) stack)
      :neg (cons (- top) (rest stack))
      :add (cons (+ next top) (cddr stack))
      :mul (cons (* next top) (cddr stack)))))

(define execute ((code code-p) (regs true-listp) (stack true-listp))
  (if (endp code)
      stack
    (execute (rest code) regs (perform (first code) regs stack))))

; The compiler, and a pass that runs before it.

(define emit ((f formula-p))
  :measure (formula-count f)
  :returns (code code-p)
  :verify-guards :after-returns
  (formula-case f
    :const (list (instr-push f.value))
    :reg (list (instr-load f.index))
    :negate (append (emit f.arg) (list (instr-neg)))
    :plus (append (emit f.left) (emit f.right) (list (instr-add)))
    :times (append (emit f.left) (emit f.right) (list (instr-mul)))))

(define negated ((f formula-p))
  :returns (new formula-p)
  (formula-case f
    :const (formula-const (- f.value))
    :negate f.arg
    :otherwise (formula-negate f)))

(define fold ((f formula-p))
  :measure (formula-count f)
  :returns (new formula-p)
  :verify-guards :after-returns
  (formula-case f
    :negate (negated (fold f.arg))
    :plus (formula-plus (fold f.left) (fold f.right))
    :times (formula-times (fold f.left) (fold f.right))
    :otherwise (formula-fix f)))

; The theorems.

(defthm meaning-of-fold
  (equal (meaning (fold f) regs)
         (meaning f regs)))

(defthm execute-of-emit
  (equal (execute (emit f) regs nil)
         (list (meaning f regs))))

(defthm compiler-is-correct
  (equal (first (execute (emit (fold f)) regs nil))
         (meaning f regs)))
