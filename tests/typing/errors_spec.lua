-- `failure.diagnostics`: all the errors of a program, and none that follows from another.

local p4spectec = require "p4spectec"
local support = require "tests.support"

local function diagnostics(text, options)
  options = options or {}
  options.source = text
  local program, failure = p4spectec.check("unsaved", options)
  assert.is_nil(program)
  return failure.diagnostics, failure
end

---The underlined phrase of each error, and what its message advises.
local function marked(text, options)
  local all = {}
  for index, error in ipairs((diagnostics(text, options))) do
    local from = utf8.offset(error.text, error.start_column or error.column)
    local phrase = error.text:sub(from, (utf8.offset(error.text, error.end_column) or 0) - 1)
    all[index] = phrase .. (error.message:match ".*(; .*)" or "")
  end
  return all
end

local TYPES = "header H { bit<8> ttl; } struct S { H ipv4; } enum Color { Red, Green }\n"

local function control(locals, body)
  return ("%scontrol C(inout S hdr) {\n%s\napply {\n%s\n} }"):format(TYPES, locals, body)
end

describe("the errors of a program", function()
  it("are found in its text, with includes beside its path", function()
    local text = '#include "forward.p4"'
    assert(p4spectec.check("examples/unsaved.p4", { source = text }))
    assert.matches("forward.p4", diagnostics(text)[1].message)
  end)

  it("leave the failure as it is", function()
    local all, failure = diagnostics "const bit first = 1; const bit b = frist; const bit c = true;"
    assert.equal("`frist` is not declared", failure.message)
    assert.is_nil(failure.end_column)
    assert.same({ 2, failure.column, failure.rule }, { #all, all[1].column, all[1].rule })
    assert.matches("\n +%^~~~~$", tostring(all[1]))
  end)

  it("include those in the branches of a faulty condition", function()
    local body = 'if (hdr.ipv4.ttl) { hdr = 1; } else hdr.ipv4.ttl = "é"; return 2;'
    assert.same({ "hdr.ipv4.ttl", "1", '"é"', "return 2;" }, marked(control("", body)))
  end)

  it("include those about a variable with a faulty initializer", function()
    assert.same({ "true", "false" }, marked(control("bit<8> x = true;", "x = false;")))
  end)

  it("leave out what follows from a faulty declaration", function()
    local text = "const bit<8> W = true; header A { bit<(W)> f; } struct B { A a; }\n"
      .. "void f(in B b) { b.a.f = 1; } const bit z = false;"
    assert.same({ "true", "false" }, marked(text))
    assert.same({ "true" }, marked "bit f() { return true; } bit g() { return f(); }")
    assert.equal(1, #diagnostics "struct A { tuple<void> v; bit b; } const A a = { {}, 1 };")
  end)

  it("leave out the entries of a table with a faulty key", function()
    local locals = "action a() {} table t { key = { nothing : exact; } actions = { a; missing; }\n"
      .. "const entries = { 1 : a(); } }"
    local text = "#include <core.p4>\n" .. control(locals, "t.apply(); hdr = 1;")
    assert.same({ "nothing", "missing", "1" }, marked(text))
  end)

  it("underline parentheses that group", function()
    local body = "bool b = (hdr.ipv4.ttl + 1) * (2 + 3); b = hdr.ipv4.ttl[3:0];"
    assert.same({ "(hdr.ipv4.ttl + 1) * (2 + 3)", "hdr.ipv4.ttl[3:0]" }, marked(control("", body)))
    assert.same({ "hdr.ipv4.ttl + 1" }, marked(control("", "if (hdr.ipv4.ttl + 1) {}")))
  end)

  it("suggest only near names that mean something there", function()
    local locals = "action forward() { bit count; }\n"
      .. "table t { key = { hdr.ipv4.tll : exact; } actions = { foward; } }"
    local body = "cuont = 1; Color c = Color.Gren; hdr.ipv4.setvalid(); bit total; bit total;"
    assert.same({
      "tll; did you mean `ttl`?",
      "foward; did you mean `forward`?",
      "cuont",
      "Gren; did you mean `Green`?",
      "setvalid; did you mean `setValid`?",
      "total",
    }, marked("#include <core.p4>\n" .. control(locals, body)))
    local parser = "parser P() { state start { transition acept; } }"
    assert.same({ "acept; did you mean `accept`?" }, marked(parser))
    assert.same({ "Colour; did you mean `Color`?" }, marked(control("Colour c;", "")))
  end)

  it("suggest no word of the message itself", function()
    assert.same({ "nop" }, marked "const bit a = nop;")
  end)

  it("include the transition of a faulty state", function()
    local text = "parser P() { state start { bit x = true; transition nowhere; } }"
    assert.same({ "true", "nowhere" }, marked(text))
  end)

  it("name a missing header once", function()
    local text =
      "parser P(packet_in a, packet_out b) { state start { verify(true, error.NoError); } }"
    assert.same({ "packet_in; `#include <core.p4>` declares it" }, marked(text))
    text = "void f() { digest(1, 2); }"
    assert.same({ "digest; `#include <v1model.p4>` declares it" }, marked(text))
    assert.same({ "digest" }, marked("#include <ebpf_model.p4>\n" .. text))
  end)

  it("go on after a missing `;`, which is placed where it belongs", function()
    local places = {}
    for index, error in ipairs((diagnostics "void f() {\n  bit x = 1\n\n  x = true;\n  x = 0}")) do
      places[index] = ("%d:%d %s"):format(error.line, error.column, error.message:match "`(.-)`")
    end
    assert.same({ "2:12 ;", "4:7 bool", "5:8 ;" }, places)
  end)

  it("go on after other syntax errors, without guessing at types", function()
    local text = "void f() { bit x = 1 +; x = = 2; x = 3; } const bit y = x; const bit z = ;"
    assert.same({ ";", "=", ";" }, marked(text))
  end)

  it("suggest a keyword only if the parser would take it", function()
    assert.same({ "{; did you mean `header`?" }, marked "heder H { bit a; }")
    assert.same({ "aply; did you mean `apply`?" }, marked "control C() { aply { exit; } }")
    assert.same({ "x" }, marked "void f() { var x = 1; }")
  end)

  it("stop where a repair would only make up more", function()
    assert.same({ ":" }, marked(control("table t { keys = { hdr.a : exact; hdr.b : lpm; } }", "")))
    assert.same({ "start" }, marked "struct Parser {} Parser P() { state start {} }")
  end)

  it("advise no call that would be wrong too", function()
    local locals = "action a() {} table t { actions = { a; } }"
    assert.same({ "b" }, marked(control(locals, "switch (t.apply().action_run) { b: {} }")))
  end)

  it("tell of missing parentheses", function()
    assert.same(
      { "isValid; to call it, write `isValid()`" },
      marked(control("", "if (hdr.ipv4.isValid) {}"))
    )
    assert.same(
      { "C; for an instance of it, write `C()`" },
      marked(control("", "") .. " control T(inout S s); package P(T t); P(C) main;")
    )
  end)

  it("name a constant, not its value", function()
    local all = diagnostics(
      TYPES
        .. "const H K = { 1 }; extern void f(out H h); void g() { K.setValid(); f(K); K.f = 1; }"
    )
    assert.equal(3, #all)
    for _, error in ipairs(all) do
      assert.matches("^`K`", error.message)
    end
  end)

  it("point at the block that does not fit its package", function()
    local text = control("", "") .. " control T<X>(in X x); package P<X>(T<X> t);\nP(C()) main;"
    assert.same({ "C()" }, marked(text))
    assert.matches("its parameter `inout S hdr` should be `in _ x`$", diagnostics(text)[1].message)
  end)

  it("end with a note if there are too many", function()
    local all = diagnostics(control("", ("hdr = 1;"):rep(150)))
    assert.matches("there may be more errors", all[#all].message)
    assert.equal("note", all[#all].severity)
    all = diagnostics(("const bit a = 1\n"):rep(150))
    assert.same({ 101, "note" }, { #all, all[#all].severity })
  end)

  it("leave out what follows from a faulty item of a recursive list", function()
    local folder <close> = support.folder {
      ["language.lua"] = [[
        local language = require "p4spectec.language"
        return language.define { extensions = { "let" }, start = "program", check = "Program_ok" }
      ]],
      ["rules.watsup"] = [[
        syntax name = `NAME text
        syntax binding = name `= name
        syntax bindings = | binding | bindings `, binding
        syntax head = | DEFAULT | bindings
        syntax term = | name | `! term
        syntax statement = | LET head IN term `; | USE term `;
        syntax program = statement*
        syntax context = name*
        relation Known: context |- name  hint(input %0 %1)  hint(error "`"#%1#"` is unknown")
        rule Known: context |- name  -- if name <- context
        relation Binding_ok: context |- binding : context  hint(input %0 %1)
        rule Binding_ok: context |- name `= name_1 : name :: context  -- Known: context |- name_1
        dec $flat(head) : binding*
        def $flat(binding) = [binding]
        def $flat(bindings `, binding) = $flat(bindings) ++ [binding]
        relation All_ok: context |- binding* : context  hint(input %0 %1)
        rule All_ok/none: context |- eps : context
        rule All_ok/some: context |- binding :: binding_1* : context_2
          -- Binding_ok: context |- binding : context_1
          -- All_ok: context_1 |- binding_1* : context_2
        relation Head_ok: context |- head : context  hint(input %0 %1)
        rule Head_ok: context |- head : context_1  -- All_ok: context |- $flat(head) : context_1
        relation Stmt_ok: context |- statement : context  hint(input %0 %1)
        rule Stmt_ok: context |- LET head IN name `; : context
          -- Head_ok: context |- head : context_1
          -- Known: context_1 |- name
        relation Program_ok: |- program  hint(input %0)
        rule Program_ok: |- statement*
          -- (Stmt_ok: [`NAME "one"] |- statement : context)*
      ]],
    }
    local text = "let a = one, b = two, c = one in b; let d = one in e;"
    assert.same({ "two", "e" }, marked(text, { spec = folder.path }))
  end)

  it("are found in any language", function()
    local text = "int count = 1; bool b = 3; if (count) { cuont = 2; print true + 1; } print b;"
    assert.same(
      { "3", "count", "cuont; did you mean `count`?", "true" },
      marked(text, { spec = "examples/while" })
    )
    local first = diagnostics("int a = 10 // ten\n\nprint a;", { spec = "examples/while" })[1]
    assert.same({ 1, 11 }, { first.line, first.column })
    assert.matches("`;` is missing", first.message)
    assert.equal(10, diagnostics("{ print 1 }", { spec = "examples/while" })[1].column)
  end)
end)
