local cases = require "tests.typing.cases"

local function calling(body)
  return [[
    extern void f(in bit<8> a, out bit<8> b, in bool c = true);
    extern void g(); extern void g(bit<8> a); extern void g(bit<8> b);
    extern T same<T>(in T a, in T b); extern T make<T>(); extern void maybe(@optional in bit a);
    extern Box<T> { Box(T first); T get(); void put<U>(in T a, in U b); }
    header H { bit<8> f; } header V { varbit<8> v; }
    control C(packet_out o, in bit<8> i) { Box(8w1) box; apply { bit<8> x; H h; ]] .. body .. " } }"
end

describe("arguments", function()
  cases.accepted({
    "f(1, x); f(x, _, false); f(b = x, a = i); g(); g(a = 1); g(b = 1); maybe(); maybe(1);",
    "x = same(1, x); x = make<bit<8>>(); h = same<H>({ 1 }, h); x = box.get(); box.put(1, h);",
    "o.emit(h); o.emit({ h, h });",
  }, calling)

  cases.rejected({
    { "f(1);", "the call of `f` has no argument for `out bit<8> b`" },
    { "f(1, x, true, 2);", "4 argument(s) are too many for `f`" },
    { "f(1, b = x);", "either all arguments of a call have names, or none has" },
    { "f(a = 1, a = 2);", "the name `a` occurs twice" },
    { "f(a = 1, d = x);", "there is no parameter `d`" },
    { "f(true, x);", "the argument for `a` has type `bool`, not `bit<8>`" },
    { "f(1, i);", "`i` is an `in` parameter, so it is not an l-value" },
    { "f(1, h);", "the argument for `b` has type `H`, not `bit<8>`" },
    { "f(_, x);", "`_` can only be passed for an `out` parameter" },
    { "g(1);", "there is not exactly one `g`" },
    { "g(a = x);", "the argument for the directionless `a` must be compile-time known" },
    { "make();", "the type argument `T` of `make` cannot be inferred" },
    { "make<bit, bit>();", "`make` takes 1 type argument(s), not 2" },
    { "same(x, h);", "the argument for `b` has type `H`, not `bit<8>`" },
    { "same(1, 2);", "`same` would get the parameter `in int a`" },
    { "x();", "`x` is not an action or function" },
    { "x = f;", "`f` is not a value" },
    { "box.take();", "has no method `take`" },
    { "o.emit(x);", "`emit` needs a header, or a stack, union or struct of headers" },
    { "bit<8> y = make<int>();", "cannot return a value of type `int`" },
    { "same<packet_out>(o, o);", "would get the parameter `in packet_out a`" },
    { "verify(true, error.NoError);", "`verify` is not allowed in the `apply` block" },
  }, calling)
end)

describe("declarations of callables", function()
  cases.accepted {
    "T id<T>(in T a) { T b = a; return b; } U twice<U>(in U a) { return id(id(a)); }",
    "extern E<U> { void m<T>(in T a, in U b); } control C(E<bit> e) { apply { e.m(true, 0); } }",
    "bit f(in bit<2> a) { switch (a) { 0: { return 0; } default: { return 1; } } }",
    "extern void send(bit<8> port); action a(bit<4> data) { send((bit<8>) data); }",
    "void f() {} void f(in bit a) { f(); }",
  }

  cases.rejected {
    { "void f(in bit a, in bit a) {}", "`a` is already declared in this scope" },
    { "void f(in string s) {}", "of type `string`, must be directionless, not `in`" },
    { "control C(inout packet_out p);", "of type `packet_out`, must be directionless" },
    { "package P(in bit a);", "must be directionless" },
    { "action a(int i) {}", "the parameter `i` of an action cannot have type `int`" },
    { "action a(packet_in p) {}", "the parameter `p` of an action cannot have type `packet_in`" },
    { "control D(); control C(D d);", "the parameter `d` of a control cannot have type `D`" },
    { "parser P(); control C()(P p) { apply {} }", "cannot have type `P`" },
    { "control D() { apply {} } package P(D d);", "`D` has a body, so it cannot be the type" },
    { "control C(in bit p) { bit p; apply {} }", "`p` is already declared in this scope" },
    { "extern E { void m(E e); }", "`E` is not a type" },
    { "extern E { E(); } E() main;", "`main` must be an instance of a package" },
    { "extern void f(bit a = 0, @optional bit b); void g() { f(1); }", "its arguments need names" },
    { "control C(packet_in p) { apply { p.advance(8); } }", "calling `advance` is not allowed" },
    {
      "action a(bit d, in bit x) {}",
      "the directionless parameters of the action `a` must come last",
    },
    { "extern void f(out bit a = 0);", "the `out` parameter `a` cannot have a default value" },
    {
      "extern void f(@optional in bit a = 0);",
      "the optional parameter `a` cannot have a default",
    },
    { "void f(@optional in bit a) {}", "cannot be optional" },
    { "void f(in bit a, in bit b = a) {}", "a default value must be compile-time known" },
    { "extern packet_in f();", "cannot return a value of type `packet_in`" },
    {
      "bit f(in bool b) { if (b) return 1; }",
      "does not return a value of type `bit<1>` on every path",
    },
    { "void f() { f(); }", "`f` is not declared" },
    {
      "void f(in bit a) {} void f(in bool a) {}",
      "already declared with parameters of the same names",
    },
    { "action a() {} action a(bit x) {}", "`a` is already declared in this scope" },
    {
      "extern E { abstract void f(); void f(in bit a); }",
      "an abstract method cannot be overloaded",
    },
    { "extern E { void E(); }", "constructors and only constructors" },
    { "action a() {} void f() { a(); }", "an action cannot be called in a function" },
    {
      "extern bit f(); const bit b = f();",
      "an extern function cannot be called at the top level",
    },
    { "bool f<T>(in T a) { return a == a; }", "`==` is not defined on `T`" },
  }
end)

local function instantiating(rest)
  return [[
    control Proto<T>(inout T t); package Top<T>(Proto<T> a, @optional Proto<T> b);
    control C8(inout bit<8> x) { apply {} } control C4(inout bit<4> x)(bit k) { apply {} }
    parser P() { state start { transition accept; } }
    extern A { A(); bit other(); abstract bit f(in bit x); } ]] .. rest
end

describe("instantiations", function()
  cases.accepted({
    "Top(C8()) main;",
    "control Proto(inout bit x) { apply {} } Top(Proto()) main;",
    "Top<bit<4>>(b = C4(0), a = C4(k = 1)) main;",
    "package D<T>(Proto<T> p = C8()); D() main;",
    "package Two<T>(Top<T> a, Top<_> b); Two(Top(C8()), Top(C4(1))) main;",
    "A() a = { bit f(in bit y) { return y + this.other(); } };",
    "control D(inout bit<8> x) { apply { C8.apply(x); } }",
    "parser Q() { state start { P.apply(); } }",
  }, instantiating)

  cases.rejected({
    {
      "Top(C8(), C4(1)) main;",
      "`C4` does not fit `Proto<bit<8>>`: its parameter `inout bit<4> x` should be",
    },
    { "Top<bit>(P()) main;", "`P` does not fit `Proto<_>`: one is a parser" },
    { "Top<bit>(1) main;", "the argument for `a` has type `int`, not `Proto<bit<1>>`" },
    { "control C8() { apply {} }", "`C8` is already declared in this scope" },
    { "C8() c;", "a control cannot be instantiated at the top level" },
    {
      "control D() { P() p; apply {} }",
      "a parser cannot be instantiated among the declarations of a control",
    },
    { "control D() { apply { P.apply(); } }", "a parser cannot be called in the `apply` block" },
    { "control D(inout bit<4> x) { apply { C4.apply(x); } }", "has no argument for `bit<1> k`" },
    { "control D(in bit x) { C4(x) c; apply {} }", "must be compile-time known, and `x` is not" },
    { "control D() { Proto<bit>() p; apply {} }", "`Proto` has no constructor" },
    { "struct S {} S() s;", "`S` is not an extern, parser, control or package" },
    { "control G<T>(in T t) { apply {} }", "`G` has a body, so it cannot have type parameters" },
    { "A() a;", "the abstract method `f` of `A` is not implemented" },
    {
      "A() a = { bit f(out bit x) { return 0; } };",
      "does not have the signature that `A` declares",
    },
    { "A() a = { bit other() { return 0; } };", "`A` has no abstract method `other`" },
    {
      "control D(in bit v) { A() a = { bit f(in bit x) { return v; } }; apply {} }",
      "`v` is not declared",
    },
  }, instantiating)
end)
