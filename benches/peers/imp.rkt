#lang racket/base
;; IMP in PLT Redex, without contracts and with caching off: its fastest settings for this work.
;; Usage: raco make imp.rkt && racket imp.rkt big|small FILE, where FILE holds a command and a store.  Prints s.
(require redex/reduction-semantics racket/match)
(caching-enabled? #f)

(define-language IMP)

;; A store is an immutable hash table, which Redex passes along without looking inside.
(define lookup hash-ref)
(define update hash-set)

(define-metafunction IMP
  [(value (num any_n) any_s) any_n]
  [(value (var any_x) any_s) ,(lookup (term any_s) (term any_x))]
  [(value (add any_1 any_2) any_s) ,(+ (term (value any_1 any_s)) (term (value any_2 any_s)))]
  [(value (sub any_1 any_2) any_s) ,(- (term (value any_1 any_s)) (term (value any_2 any_s)))]
  [(value (mul any_1 any_2) any_s) ,(* (term (value any_1 any_s)) (term (value any_2 any_s)))]
  [(value (div any_1 any_2) any_s) ,(quotient (term (value any_1 any_s)) (term (value any_2 any_s)))]
  [(value (rem any_1 any_2) any_s) ,(remainder (term (value any_1 any_s)) (term (value any_2 any_s)))]
  [(value (eq any_1 any_2) any_s) ,(= (term (value any_1 any_s)) (term (value any_2 any_s)))]
  [(value (le any_1 any_2) any_s) ,(<= (term (value any_1 any_s)) (term (value any_2 any_s)))])

(define-judgment-form IMP
  #:mode (big I I O)
  [(big skip any_s any_s)]
  [(big (assign any_x any_a) any_s ,(update (term any_s) (term any_x) (term (value any_a any_s))))]
  [(big any_1 any_s any_t) (big any_2 any_t any_u)
   ---
   (big (seq any_1 any_2) any_s any_u)]
  [(where #t (value any_b any_s)) (big any_1 any_s any_t)
   ---
   (big (cond any_b any_1 any_2) any_s any_t)]
  [(where #f (value any_b any_s)) (big any_2 any_s any_t)
   ---
   (big (cond any_b any_1 any_2) any_s any_t)]
  [(where #t (value any_b any_s)) (big any_c any_s any_t) (big (while any_b any_c) any_t any_u)
   ---
   (big (while any_b any_c) any_s any_u)]
  [(where #f (value any_b any_s))
   ---
   (big (while any_b any_c) any_s any_s)])

(define-judgment-form IMP
  #:mode (step I I O)
  [(step skip any_s (done any_s))]
  [(step (assign any_x any_a) any_s
         (done ,(update (term any_s) (term any_x) (term (value any_a any_s)))))]
  [(step any_1 any_s (at any_3 any_t))
   ---
   (step (seq any_1 any_2) any_s (at (seq any_3 any_2) any_t))]
  [(step any_1 any_s (done any_t))
   ---
   (step (seq any_1 any_2) any_s (at any_2 any_t))]
  [(where #t (value any_b any_s))
   ---
   (step (cond any_b any_1 any_2) any_s (at any_1 any_s))]
  [(where #f (value any_b any_s))
   ---
   (step (cond any_b any_1 any_2) any_s (at any_2 any_s))]
  [(step (while any_b any_c) any_s (at (cond any_b (seq any_c (while any_b any_c)) skip) any_s))])

(define (steps configuration)
  (match configuration
    [(list 'done store) store]
    [(list 'at command store) (steps (car (judgment-holds (step ,command ,store any) any)))]))

(module+ main
  (match-define (vector style file) (current-command-line-arguments))
  (match-define (list command pairs) (call-with-input-file file read))
  (define start (make-immutable-hasheq pairs))
  (displayln (lookup (if (equal? style "big")
                         (car (judgment-holds (big ,command ,start any) any))
                         (steps `(at ,command ,start)))
                     's)))
