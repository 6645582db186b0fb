local cases = require "tests.typing.cases"

local function applying(body)
  return [[
    const bit<4> x = 1; enum E { a, b }
    control C(in bit<8> i, inout bit<8> x) {
      action a() {} action b() {} table t { actions = { a; } }
      apply { ]] .. body .. " } }"
end

describe("statements", function()
  cases.accepted({
    "bit<4> y = .x; { bool y = true; if (y) return; else exit; } y = 2;",
    "switch (x) { 1: 2: { x = 0; } 3: default: {} } switch (E.a) { E.b: }",
    "switch (t.apply().action_run) { a: {} NoAction: {} } if (t.apply().miss) {}",
    "for (bit<8> k = 0; k < x; k += 1) { if (k == 2) continue; break; } bool k;",
    "for (bit<8> k in 1 .. i) x = k; for (bit<8> k in { 1, i }) x = k;",
  }, applying)

  cases.rejected({
    { "if (x) {}", "the condition of `if` has type `bit<8>`, not `bool`" },
    { "i = 1;", "`i` is an `in` parameter, so it is not an l-value" },
    { "const bit k = 1; k = 0;", "is not an l-value" },
    { "const bit<8> k = x;", "the value of the constant `k` is not local compile-time known" },
    { "int k = 1;", "a variable cannot have type `int`" },
    { "packet_in p;", "a variable cannot have type `packet_in`" },
    { "bit k; bool k;", "`k` is already declared in this scope" },
    { "{ bit k; } k = 0;", "`k` is not declared" },
    { "return 1;", "does not fit the result type `void`" },
    { "break;", "`break` is not allowed outside a loop" },
    { "continue;", "`continue` is not allowed outside a loop" },
    { "switch (true) {}", "`switch` cannot choose by `true`, of type `bool`" },
    { "switch (x) { 1: {} 8w1: {} }", "the label `8w1` equals an earlier one" },
    { "switch (x) { default: {} 1: {} }", "`default` must be the last label" },
    { "switch (x) { i: {} }", "a label must be compile-time known" },
    { "switch (x) { E.a: {} }", "the label has type `E`, not `bit<8>`" },
    { "switch (t.apply().action_run) { b: {} }", "the label `b` is not in `action_list(t)`" },
    { "for (; x; ) {}", "the condition of `for` has type `bit<8>`, not `bool`" },
    { "for (bit<8> k in x) {}", "from a value of type `bit<8>`" },
    { "for (bool k in true .. false) {}", "a range cannot hold values of type `bool`" },
  }, applying)

  cases.rejected {
    { "void f() { exit; }", "`exit` is not allowed in a function" },
    { "bit f() { return; }", "does not fit the result type `bit<1>`" },
    { "bit f() { return true; }", "the returned value has type `bool`, not `bit<1>`" },
    {
      "control C() { table t { actions = {} } action a() { t.apply(); } apply {} }",
      "applying a table is not allowed in an action",
    },
  }
end)

local function parsing(body)
  return [[
    header H { bit<8> f; } header V { varbit<8> v; } enum bit<8> E { a = 1 } struct K { bit<8> f; }
    parser P(packet_in p, out H[2] hs, out V v, in E e, in bit<8> x) { ]] .. body .. " }"
end

local function selecting(rest)
  return parsing("value_set<K>(2) set; state start { transition select" .. rest .. " }")
end

describe("parsers", function()
  cases.accepted({
    "state start { p.extract(hs.next); p.extract<H>(_); transition later; } state later {}",
    "tuple<bit, bit> t; state start { transition select(t) { (1, _): accept; } }",
    "bit<8> y = 1; state start { p.extract(v, 8); verify(hs.last.f == y, error.NoMatch); }",
  }, parsing)

  cases.accepted({
    "(x, e) { (1 .. 2, E.a): accept; (1 &&& 3, _): start; default: reject; }",
    "({ x, e }) { (1 .. 2, E.a): accept; { 3, E.a }: reject; }",
    "(x) { set: accept; x + 1: reject; }",
  }, selecting)

  cases.rejected({
    { "state other {}", "the parser `P` has no state `start`" },
    { "state start {} state accept {}", "the state `accept` is predefined" },
    { "bit t; state start {} state t {}", "`t` is already declared in this scope" },
    { "state start { transition x; }", "`x` is not a state of this parser" },
    { "state start { if (true) exit; }", "`exit` is not allowed in a parser state" },
    { "state start { if (true) return; }", "`return` is not allowed in a parser state" },
    { "state start { hs.last.f = 1; }", "is not an l-value" },
    { "state start { p.extract(v); }", "`extract` needs a header of fixed size, not `V`" },
    {
      "state start { p.extract(hs[0], 8); }",
      "`extract` needs a header with exactly one varbit",
    },
    { "state start { p.lookahead<V>(); }", "needs a type of fixed size, not `V`" },
    { "value_set<H>(1) s; state start {}", "a value set cannot hold values of type `H`" },
    { "value_set<bit>(x) s; state start {}", "must be compile-time known" },
  }, parsing)

  cases.rejected({
    { "(v) { _: accept; }", "`select` cannot match `v`, of type `V`" },
    { "(x) { 4w1: accept; }", "the value to match has type `bit<4>`, not `bit<8>`" },
    { "(x, x) { 1: accept; }", "`1` does not give one set for each of the 2 key(s)" },
    { "(x == 1) { true &&& true: accept; }", "`&&&` cannot match a key of type `bool`" },
    { "(x, x) { set: accept; }", "the value set `set` holds `K`" },
  }, selecting)
end)
