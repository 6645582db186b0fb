-- For each departure of p4c, programs whose verdict it changes. Those of a restriction come with a
-- part of the message, and perhaps with programs that the restriction must leave alone.

local TYPES = [[
  struct Leaf { bit<8> v; } struct Tree { Leaf leaf; bit<8> w; }
  header Row { bit<8>[4] cells; } struct Cell { bit<8>[11] v; } header Grid { Cell[11] cells; }
  control Proto(inout bit<8> x); package Top(Proto c);
  parser Parse(in bit<8> x); package Front(Parse p);
]]

---A control that `main` uses.
local function used(locals, body, top)
  local control = "%s %s control C(inout bit<8> x) { %s apply { %s } } Top(C()) main;"
  return control:format(TYPES, top or "", locals, body)
end

local QUOTIENT = "bit<8> f(in bit<8> y, in bit<8> n) { return y / n; }"
local DIVIDING = "void g(inout bit<8> y, in bit<8> n) { y = y / n; }"
local LENDING = [[
  control Share(inout bit<8> x, in bit<8> n) { apply { x = x / n; } }
  control Part(inout bit<8> x, in bit<8> parts);
  control User(inout bit<8> x)(Part part) { apply { part.apply(x, 4); } }
]]

---A control that `main` uses, with a nested struct for its parameter `t`.
local function on_tree(body, top)
  local control = "control C(inout Tree t) { apply { %s } } control P<T>(inout T t);"
  return TYPES .. top .. control:format(body) .. "package Main<T>(P<T> p); Main(C()) main;"
end

local function unused(locals, body, top)
  return (used(locals, body, top):gsub("Top%(C%(%)%) main;$", ""))
end

local function parsing(states)
  return ("%s parser P(in bit<8> x) { %s } Front(P()) main;"):format(TYPES, states)
end

local function selecting(declarations, label)
  local state = "state start { %s transition select(x) { %s : accept; } }"
  return parsing(state:format(declarations, label))
end

local function with_entries(kind, entries)
  local text = "table t { key = { x : %s; } actions = { NoAction; } const entries = { %s } }"
  return text:format(kind, (entries:gsub(";", " : NoAction;")))
end

local function with_key(key)
  return ("table t { key = { %s; } actions = {} }"):format(key)
end

local ABSOLUTE = 'control D() { @name(".go") action go() {} apply { go(); } }'

local function listing(annotations, data)
  local locals = ("action a(%s) {} table t { actions = { %s a; } }"):format(data, annotations)
  return (used(locals, "t.apply();"):gsub("Top", "V1Switch"))
end

local function unrolled(annotation, index)
  local types = annotation .. " header H {} header_union U { H h; } "
  return types .. selecting(("U[2] u; u[%s].h.setValid();"):format(index), "1")
end

local allowances = {
  ["abstract-method-capture"] = {
    [[extern A { A(); abstract bit f(); }
      control C(in bit v) { A() a = { bit f() { return v; } }; apply {} }]],
    "extern A { A(); abstract bit f(); bit g(); } A() a = { bit f() { return a.g(); } };",
  },
  ["action-data-as-known"] = { "extern void send(bit port); action a(bit data) { send(data); }" },
  ["bitwise-on-int"] = { "const bool ok = static_assert((12 & 10) == 8 && (12 ^ 10) == 6);" },
  ["body-hides-type"] = { "control C<T>(); control C() { apply {} }" },
  ["directionless-function-parameters"] = { "bit f(bit x) { return x; }" },
  ["dont-care-extern-types"] = {
    "extern R<T, I> { R(); } R<bit, _>() r; typedef R<bool, _> S; S() s;",
    [[extern R<T, I, U> { R(); U run(in I i); abstract void f(inout T t); }
      R<_, _, bit>() r = { void f(inout bool t) {} }; R<bit, _, _>() s = { void f(inout bit t) {} };
      action a(inout bit b) { b = r.run(b) + r.run(0); s.run(true); }]],
  },
  ["duplicate-functions"] = { "void f(in bit x) {} void f(in bool x) {}" },
  ["empty-stacks"] = { "header H {} struct S { H[0] none; }" },
  ["externs-to-functions"] = {
    "header H {} void send(packet_out p, in H h) { p.emit(h); }",
    "header H {} void take(packet_in p, out H h) { p.extract(h); }",
  },
  ["factory-functions"] = {
    [[extern Unit<T> {} extern Unit<T> make<T>(T seed);
      control C()(Unit<bit<8>> u) { apply {} } control P(); package Top(P p);
      Top(C(make(8w1))) main;]],
    "@pure extern bit pick(bit b); extern E { E(bit b); } control C() { E(pick(1)) e; apply {} }",
  },
  ["fixed-width-division"] = { "action a(inout bit<8> x) { x = x / 2; x %= 4; }" },
  ["generic-blocks"] = {
    "control G<T>(in T t) { apply {} } control C() { G<bit>() g; apply {} }",
    "parser P<T>(packet_in p, out T t) { state start { t = p.lookahead<T>(); p.extract(t); } }",
    "control D<T>(packet_out p, in T t) { apply { p.emit(t); } }",
    TYPES .. "control G<T>(inout T x) { apply { T y = x; x = y; } } Top(G()) main;",
    [[control P<T>(in T t); control G<T>(in T t) { apply {} }
      package Top<T>(P<T> p = G<T>()); Top<bit>() main;]],
  },
  ["generic-equality"] = {
    "bool same<T>(in T a, in T b) { return a == b; }",
    [[const bool ok = static_assert("a" != "b");]],
  },
  ["implicit-cast-to-int"] = {
    "const int i = 4s15; const bool ok = static_assert(i == -1);",
    "enum bit<4> E { a = 3 } const int i = E.a; const bool ok = static_assert(i == 3);",
  },
  ["integer-for-enum-key"] = {
    [[enum bit E { a = 1 } control C(in E e) {
      table t { key = { e : exact; } actions = { NoAction; } entries = { 1 : NoAction; } }
      apply {} }]],
  },
  ["locals-hide-parameters"] = {
    "control C(in bit p) { bit p; apply {} }",
    "control C(in bit t) { table t { actions = {} } apply { t.apply(); } }",
  },
  ["loose-tuples"] = {
    'const tuple<int, match_kind, string> three = { 1, exact, "s" };',
    "struct S { match_kind k; error[2] e; tuple<bit>[2] t; } typedef list<bit[2]> L;",
  },
  ["new-type-casts"] = {
    "type bit<9> Port; const Port cpu = 255;",
    "type bit<3> Port; action a(inout bit<8> x, Port p) { x = x << p; }",
    "type bit<3> Port; control C(in Port p) { apply { switch (p) { (Port) 1 : {} } } }",
    [[type bit<9> Port; control C(in Port p) { table t { key = { p : ternary; }
      actions = { NoAction; } entries = { 1 &&& 3 : NoAction; } } apply {} }]],
  },
  ["omitted-block-parameters"] = {
    [[control P<T>(in T t, in bit a = 1, @optional in bit b); package Top<T>(P<T> p);
      control C(in bool t) { apply {} } Top(C()) main;]],
    [[control P(); control Q(@optional in bit a);
      control D()(P p) { apply {} } control E()(Q q) { D(q) d; apply {} }]],
  },
  ["optional-abstract-methods"] = {
    "extern A { A(); @optional abstract void f(); } A() a;",
    "extern A { A(); abstract void f(@optional out bit r); } A() a = { void f() {} };",
  },
  ["optional-apply-parameters"] = { "control C(@optional in bit b) { apply {} }" },
  ["overloaded-blocks"] = {
    "package Top(bit a); package Top(bit a, bit b); Top(1, 0) main;",
    [[control C()(bit a) { apply {} } control C()(bool b) { apply {} }
      control P(); package Top(P p, P q); Top(C(a = 1), C(b = true)) main;]],
  },
  ["redeclared-match-kinds"] = { "match_kind { exact, fuzzy }" },
  ["reordered-fields"] = {
    [[struct S { bit a; bit b; } action set(in S s) {} control C(in bit x, in bit y) {
      table t { actions = { set({ a = x, b = y }); } default_action = set({ b = y, a = x }); }
      apply {} }]],
  },
  ["repeated-property-names"] = {
    [[control C() { table t { actions = {} @name("a") @name("b") size = 1; } apply {} }]],
  },
  ["repeated-unique-annotations"] = { '@name("a") @name("b") @hidden @hidden action c() {}' },
  ["run-time-int"] = { "action a(inout bit<8> x) { x = (bit<8>) ((int) x + 1); }" },
  ["select-on-symbols"] = {
    "type bit T; parser P() { value_set<T>(1) s; state start {} }",
    "struct S { error e; } parser P() { value_set<S>(1) s; state start {} }",
    "parser P() { value_set<bool>(1) s; state start {} }",
    "enum E { a } parser P() { value_set<E>(1) s; state start {} }",
  },
  ["shared-names"] = {
    used('@name("t") E() e; table t { actions = {} }', "", "extern E { E(); }"),
    used("", "D.apply(); D.apply();", "extern Sum { Sum(); } control D() { Sum() s; apply {} }"),
    used(with_key 'x : exact @name("x"); x : ternary @name("x")', "t.apply();"),
  },
  ["string-typedef"] = { "typedef string Text;", "typedef match_kind Kind;" },
  ["ternary-on-symbols"] = {
    "control C(in bool b) { table t { key = { b : ternary; } actions = {} } apply {} }",
    "control C(in error e) { table t { key = { e : lpm; } actions = {} } apply {} }",
  },
  ["tuple-field-assignment"] = { "action a(inout tuple<bit> t) { t[0] = 1; }" },
  ["unused-entry-masks"] = {
    unused(with_entries("exact", "1 &&& 3;"), "t.apply();"),
    unused(with_entries("ternary", "1 .. 3;"), "t.apply();"),
  },
}

local restrictions = {
  ["annotation-bodies"] = {
    with = { "p4runtime" },
    { "@pkginfo() const bit x = 0;", "P4Runtime defines for `@pkginfo`" },
    { "@pkginfo const bit x = 0;", "P4Runtime defines for `@pkginfo`" },
    { '@p4runtime_translation("uri", bool) type bit T;', "for `@p4runtime_translation`" },
    { "header H { @length(n) varbit<8> v; bit<32> n; }", "`n` is not declared" },
    { "header H { bool n; @length(n) varbit<8> v; }", "the argument of `@length` has type `bool`" },
    spared = {
      '@pkginfo(name = "p") const bit x = 0;',
      '@p4runtime_translation("uri", 32) type bit T;',
      '@p4runtime_translation("uri", string) type bit T;',
      '@p4runtime_translation("uri", bit<32>) type bit T;',
      "header H { bit<8> n; @length((bit<32>) n * 8) varbit<8> v; }",
      "header H { bit<8> n; @length(n * 8) varbit<8> v; }",
    },
  },
  ["constant-division"] = {
    with = { "fixed-width-division" },
    { used("", "x = x / 3;"), "only by powers of two" },
    { used("", "x %= x;"), "only by powers of two" },
    { used("", "x = f(x);", "bit<8> f(in bit<8> y) { return 9 / y; }"), "only by powers of two" },
    { used("bit<8> k;", "k = 3; bit<8> j = k; x = x / j;"), "only by powers of two" },
    { used("", "x = f(x, 3);", QUOTIENT), "only by powers of two" },
    { used("", "x = x % x;", "@test_keep_opassign header K {}"), "only by powers of two" },
    { selecting("bit<8> y = x / 3; verify(y == 1, error.NoMatch);", "1"), "only by powers of two" },
    { used("", "bit<8> k = f(1, 2); g(x, x);", QUOTIENT .. DIVIDING), "only by powers of two" },
    {
      used("action a(in bit<8> n) { x = x / n; } action b(in bit<8> n) {}", "a(x); b(2);"),
      "only",
    },
    { used("", "if (x == 1) { if (true) { x = x / 3; } }"), "only by powers of two" },
    { used(with_key 'x / 3 : exact @name("k")', "t.apply();"), "only by powers of two" },
    spared = {
      used("", "x = x / 4 + x % 8 + 0 / x;"),
      used("action never() { x = x / 3; }", ""),
      used("", "x = f(x, 2);", QUOTIENT),
      used("bit<8> k;", "k = 4; bit<8> j = k; x = x / j;"),
      used("Leaf l;", "l.v = 9; x = l.v % 5;"),
      used("", "x %= x;", "@test_keep_opassign header K {}"),
      used("", "x %= x;", "@test_keep_opassign struct K {}"),
      unused("", "x = x / 3;"),
      used("", "if (false) { x = x / 3; } bit<8> never_read = x / 3;"),
      used("", "bool slow = false; if (slow && x == 1) { x = x / 3; } x = slow ? x / 3 : x;"),
      used("", "x = x / four();", "bit<8> four() { return 4; }"),
      used("bit<8> k; action set(out bit<8> n) { n = 4; }", "set(k); x = x / k;"),
      used("", "for (bit<8> k = 0; k < 2; k += 1) { x = x / (k + 1); }"),
      used(
        "",
        "D.apply(x, 4);",
        DIVIDING .. "control D(inout bit<8> x, in bit<8> k) { apply { g(x, k); } }"
      ),
      used("", "x = x / four(x);", "bit<8> four(in bit<8> any) { return 4; }"),
      used("", "Tree t = { { x }, 4 }; tuple<bit<8>, bit<8>> u = { x, 4 }; x = x / t.w / u[1];"),
      used("action a() { return; x = x / 3; }", "a(); exit; x = x / 3;"),
      used("User(Share()) u;", "u.apply(x);", LENDING),
      used("Share() s; User(s) u;", "u.apply(x);", LENDING),
      parsing "state start {} state never { verify(x / 3 == 1, error.NoMatch); }",
    },
  },
  ["constant-select-cases"] = {
    { selecting("", "1 .. x"), "`x` is not" },
    { selecting("bit<8> y = 2;", "1 .. y"), "`y` is not" },
    { parsing "state start { transition select(8w0) { x &&& 1 : accept; } }", "`x` is not" },
    {
      "extern bit<8> f(); " .. selecting("", "f()"),
      "no call in a case",
    },
    spared = {
      selecting("", "x &&& 1"),
      selecting("", "_ : accept; 1 .. x"),
      parsing "value_set<bit<8>>(1) s; state start { transition select(x) { s : accept; } }",
      TYPES .. [[parser P(in bit<8> x)(bit<8> k) {
        state start { transition select(x) { 0 .. k : accept; } } } Front(P(1)) main;]],
    },
  },
  ["control-plane-names"] = {
    { used(with_key "x + 1 : exact", "t.apply();"), "needs `@name`" },
    { unused("@hidden " .. with_key "(bit<2>) x : exact", ""), "needs `@name`" },
    spared = {
      used(with_key 'x + 1 : exact @name("next")', "t.apply();"),
      used(with_key "x[3:0] & 3 : exact; 8w1 : exact", "t.apply();"),
      used(
        "U u; Row[2] r; " .. with_key "u.row.isValid() : exact; r[1].cells[x] : exact",
        "t.apply();",
        "header_union U { Row row; }"
      ),
    },
  },
  ["dont-care-arguments"] = {
    with = { "dont-care-extern-types" },
    { unused("E<_>() e;", "e.f(x);", "extern E<T> { E(); void f(in T t); }"), "cannot infer" },
    spared = { unused("E<_>() e;", "e.f(x);", "extern E<T> { E(); void f(in bit<8> b); }") },
  },
  ["extern-structs"] = {
    { used("Tree t;", "f(t);", "extern void f(inout Tree t);"), "write a nested struct" },
    { on_tree("e.f(t.leaf);", "extern E { E(); void f(out Leaf l); } E() e;"), "nested struct" },
    { on_tree("f(t);", "extern void f(inout Tree t);"), "write a nested struct" },
    { on_tree("t.leaf = f();", "extern Leaf f();"), "return a struct" },
    spared = {
      used("Tree t; Leaf l;", "f(t, l);", "extern void f(in Tree t, out Leaf l);"),
      used("Tree t;", "f(t.leaf);", "extern void f(out Leaf l);"),
      on_tree("f(t);", "extern void f<T>(inout T t);"),
      TYPES .. [[extern Leaf f(); control C(inout Tree t) { apply { t.leaf = f(); } }
        control P(inout Tree t); package Main(P p); Main(C()) main;]],
      on_tree("Leaf l = f(); t.leaf = l;", "extern Leaf f();"),
    },
  },
  ["hidden-parameters"] = {
    { unused("", "bit<8> x = x;"), "hide the parameter" },
    { "void f(in bit x) { const bit x = 1; }", "hide the parameter" },
    { "action a(in bit x) { { bit x; } }", "hide the parameter" },
    { selecting("bit x;", "1"), "hide the parameter" },
    spared = { unused("bit y;", "bit y; { bit y; }"), unused("", "for (bit x = 0; false;) {}") },
  },
  ["inferred-widths"] = {
    { "extern E<T> { E(T t); } E(1) e;", "cannot infer a width" },
    spared = { "extern E<T> { E(T t); } E(1w1) e; E<int>(1) f;" },
  },
  ["known-action-data"] = {
    {
      unused("action a(bit<8> d) {} table t { actions = { a; } default_action = a(x); }", ""),
      "must be compile-time known",
    },
    spared = {
      unused("action a(bit d) {} table t { actions = { a; } default_action = a(1); }", ""),
    },
  },
  ["literal-select-cases"] = {
    target = "bmv2",
    { selecting("", "x &&& 1"), "`x` is not" },
    { selecting("bit<8> y = 1;", "y"), "`y` is not" },
    spared = {
      selecting("const bit<8> y = 1;", "y + 1"),
      "parser Sub(in bit a, bit k) { state start { transition select(a) { k : accept; } } }"
        .. selecting("Sub.apply(x[0:0], 1);", "1"),
    },
  },
  ["main-reserved"] = {
    { "struct main {}", "keeps the name `main`" },
    { "extern main {}", "keeps the name `main`" },
    spared = { "void main() {}" },
  },
  ["nested-specialization"] = {
    { "struct S<T> { T t; } typedef S<tuple<S<bit>>> N;", "in its own type arguments" },
    { "struct S<T> { T t; } struct R { S<bit> s; } typedef S<R> N;", "in its own type arguments" },
    { "extern E<T> {} typedef E<E<bit>> N;", "in its own type arguments" },
    spared = { "struct S<T> { T t; } struct R<T> { T t; } typedef S<R<bit>> N;" },
  },
  ["noaction-required"] = {
    bare = true,
    { "control C() { table t { actions = {} } apply {} }", "needs the action `NoAction()`" },
    { "action NoAction(bit b) {} control C() { table t { actions = {} } apply {} }", "needs" },
    spared = {
      "action a() {} control C() { table t { actions = { a; } default_action = a; } apply {} }",
    },
  },
  p4runtime = {
    with = { "control-plane-names", "shared-names" },
    { used('@name("a") action b() {} action a() {}', "a(); b();"), "`C.a` already belongs" },
    { used("D() a; D() b;", "a.apply(); b.apply();", ABSOLUTE), "`go` already belongs" },
    {
      used('@name("u") table t { actions = {} } table u { actions = {} }', "t.apply(); u.apply();"),
      "another table",
    },
    { listing("", "Leaf l"), "P4Runtime cannot describe" },
    { listing("@tableonly @defaultonly", ""), "P4Runtime cannot describe" },
    spared = {
      used('@name("a") action b() {} action a() {}', "a();"),
      used('@name("t") action a() {} table t { actions = { a; } }', "t.apply();"),
      used("D() a; D() b;", "a.apply(); if (false) { b.apply(); }", ABSOLUTE),
      listing("@tableonly", "bool b, bit<3> n"),
      (listing("", "Leaf l"):gsub("V1Switch", "Other")),
    },
  },
  ["parser-termination"] = {
    {
      parsing "state start { transition a; } state a { transition start; } state b {}",
      "never reaches `accept` or `reject`",
    },
    spared = {
      parsing "state start { transition select(x) { 0 : start; 1 : b; } } state b {}",
      parsing "state start { transition select(x) {} }",
      parsing "state start { transition select(x) { 0 : start; } }",
    },
  },
  ["scalar-keys"] = {
    { unused("Leaf l; " .. with_key "l : exact", ""), "the key `l`" },
    { unused("tuple<bit> l; " .. with_key "l : exact", ""), "the key `l`" },
    { unused("varbit<8> l; " .. with_key "l : exact", ""), "the key `l`" },
  },
  ["shift-limit"] = {
    { "const bit<8> b = 1 << 2049;", "at most 2048 bits" },
    { "const bit<8> b = 8w1 >> 2049;", "at most 2048 bits" },
    spared = { "const int i = 1 << 2048;", unused("", "x = x << 2049;") },
  },
  ["struct-array-writes"] = {
    { used("Grid g; Cell c;", "g.cells[x].v[x] = c.v[x];"), "makes at most 1000" },
    { used("Grid g; Cell c;", "bit<8> y = c.v[x]; g.cells[x].v[x] = y;"), "makes at most 1000" },
    { used("bit<8>[1002] many;", "x = many[x];"), "makes at most 1000" },
    spared = {
      used("Grid g;", "g.cells[x].v[x] = g.cells[x].v[x] + 1;"),
      used("bit<8>[1001] many;", "x = many[x];"),
      used("bit<8>[32] a; bit<8>[32] b;", "a[x] = b[x];"),
    },
  },
  ["struct-self-casts"] = {
    { unused("Leaf l;", "l = (Leaf) l;"), "to its own type" },
    spared = {
      unused("Leaf l;", "l = (Leaf) { (bit<8>) x };"),
      unused("G<bit> g;", "g = (G<bit>) g;", "struct G<T> { T t; }"),
    },
  },
  ["switch-as-table"] = {
    { used("action a() { switch (x) { 1 : {} } }", "a();"), "must be outside actions" },
    spared = {
      used("action never() { switch (x) { 1 : {} } }", "switch (x) { 1 : {} }"),
      used(
        "action a() { switch (x) { 1 : {} } }",
        "a();",
        '@command_line("--preferSwitch") header H {}'
      ),
    },
  },
  ["unreachable-entries"] = {
    { used(with_entries("lpm", "0 &&& 0xF0; 1; 0 &&& 0xF0;"), "t.apply();"), "has the same key" },
    { used(with_entries("ternary", "1 &&& 3; 2; 2; _;"), "t.apply();"), "has the same key" },
    spared = {
      used(with_entries("ternary", "2 &&& 3; 2; 2;"), "t.apply();"),
      used(with_entries("ternary", "0 &&& 0xF0; 2; _; 1;"), "t.apply();"),
      used(with_entries("lpm", "_; 1;"), "t.apply();"),
      unused(with_entries("lpm", "1; 1;"), ""),
    },
  },
  ["unrolled-union-stacks"] = {
    { unrolled('@command_line("--loopsUnroll")', "x"), "needs a constant index" },
    spared = { unrolled('@command_line("--loopsUnroll")', "1"), unrolled("", "x") },
  },
  ["v1model-version"] = {
    { "const bit<32> __v1model_version = 20170101;", "versions of V1Model" },
    spared = { "const bit<32> __v1model_version = 20200408;" },
  },
}

return {
  allowances = allowances,
  restrictions = restrictions,
  used = used,
  with_entries = with_entries,
  selecting = selecting,
}
