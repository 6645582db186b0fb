local cases = require "tests.typing.cases"

describe("types", function()
  cases.accepted {
    "const int N = 4; header H { bit<(N * 2)> a; int<3> b; bool c; varbit<8> d; bit<0> e; }",
    "struct S { bit<8> a; bit<8>[2] b; } header H { S s; S[2] t; }",
    "enum bit<8> E { a = 1, b = a + 1 } header H { E e; } const bool ok = static_assert(E.b == 2);",
    "header H {} header_union U { H a; } struct S { U[2] us; H[2] hs; error e; tuple<H, bit> t; }",
    "struct S<T> { T x; } struct G<T> { S<T> s; } const G<bit<4>> g = { { 3 } };",
    "typedef struct Point { int<8> x; } P; const Point p = (P) { x = -1 };",
    "type bit<9> Port; type Port Uplink; const Uplink u = (Uplink) (Port) 9w1;",
    "extern E { E(list<int> a, list<string> b, list<list<match_kind>> c); }",
  }

  cases.rejected {
    { "header H { bit<(0 - 1)> a; }", "must not be negative" },
    { "header H { bit<2147483648> a; }", "the width 2147483648 is too large" },
    { "header H { int<0> a; }", "a signed integer must have a width of at least 1" },
    { "header H { bit<(true)> a; }", "`true` is not a local compile-time known number" },
    {
      "control C()(int w) { bit<(w)> x; apply {} }",
      "`w` is not a local compile-time known number",
    },
    { "header H { int a; }", "a header cannot contain a value of type `int`" },
    { "header H { error a; }", "a header cannot contain a value of type `error`" },
    { "enum E { a } header H { E e; }", "a header cannot contain a value of type `E`" },
    { "header G {} header H { G g; }", "a header cannot contain a value of type `G`" },
    {
      "struct S { varbit<8> v; } header H { S s; }",
      "a header cannot contain a value of type `S`",
    },
    { "header_union U { bit a; }", "a header union cannot contain a value of type `bit<1>`" },
    { "struct S { string s; }", "a struct cannot contain a value of type `string`" },
    { "extern E {} struct S { E e; }", "a struct cannot contain a value of type `E`" },
    { "typedef tuple<match_kind> T;", "a tuple cannot contain a value of type `match_kind`" },
    { "typedef list<void> L;", "a list cannot contain a value of type `void`" },
    { "typedef error[2] A;", "an array cannot contain a value of type `error`" },
    { "header H {} typedef H[2][2] A;", "an array cannot contain a value of type `H[2]`" },
    {
      "header H<T> { T t; } typedef H<error> G;",
      "a header cannot contain a value of type `error`",
    },
    { "struct S<T> {} typedef S<bit, bit> G;", "`S` takes 1 type argument(s), not 2" },
    { "typedef bool B; const B<> b = true;", "`B` cannot be generic, so no `<>` may follow it" },
    { "struct S<T> {} typedef S G;", "`S` takes 1 type argument(s), not 0" },
    { "struct S<T> {} typedef S<_> G;", "`_` cannot stand for a type in `S<_>` here" },
    { "struct S<T, T> {}", "the name `T` occurs twice" },
    { "struct S { bit a; bool a; }", "the name `a` occurs twice" },
    { "struct S {} header S {}", "`S` is already declared in this scope" },
    { "enum E { a, a }", "the name `a` occurs twice" },
    { "enum bool E { a = true }", "must be `bit<W>` or `int<W>`, not `bool`" },
    { "enum bit<8> E { a = 300 }", "in the range of `bit<8>`" },
    { "enum bit<8> E { a = 4w1 }", "has type `bit<4>`, not `bit<8>`" },
    { "error { NoMatch }", "the error `NoMatch` is already declared" },
    { "match_kind { exact }", "`exact` is already declared in this scope" },
    { "typedef match_kind M;", "`typedef` cannot give `match_kind` another name" },
    { "struct S {} type S T;", "or another new type, not `S`" },
  }
end)

describe("annotations", function()
  cases.accepted {
    '@note(1) @note(2 words) @Data[1, "a" ++ "b", 1 == 2] @Pairs[k = 2 * 3] struct S {}',
    '@deprecated("use " ++ "T") struct S {}',
  }

  cases.rejected {
    { "@Data[1] @Data[2] struct S {}", "cannot share its name with another annotation" },
    { "@Data(1) @Data[2] struct S {}", "cannot share its name with another annotation" },
    { '@name("a") @name("b") action a() {}', "cannot share its name with another annotation" },
    { "@Data[k = 1, k = 2] struct S {}", "the name `k` occurs twice" },
    { "@Data[{ 1 }] struct S {}", "as a structured annotation requires" },
    {
      "struct S { @match(fuzzy) bit a; }",
      "`@match` takes one local compile-time known match_kind",
    },
    { "@name(1) action a() {}", "`@name` takes one local compile-time known string" },
  }
end)
