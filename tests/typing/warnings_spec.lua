local p4spectec = require "p4spectec"
local support = require "tests.support"

local spec = assert(p4spectec.load(nil, { det = true }))

local function check(text, options, files)
  local folder <close> = support.folder(files or {})
  options.spec = options.spec or spec
  return p4spectec.check(folder.write("a.p4", text), options)
end

---Each line must get just the warnings that a comment `//! code code` on it names.
local function expect(text, levels, files)
  local program = assert(check(text, { warnings = levels or { unused = "disable" } }, files))
  local wanted, found, number = {}, {}, 0
  for line in text:gmatch "[^\n]*" do
    number = number + 1
    for code in (line:match "//!(.*)" or ""):gmatch "%S+" do
      wanted[#wanted + 1] = number .. " " .. code
    end
  end
  for index, warning in ipairs(program.warnings) do
    assert.same("warning", warning.severity)
    found[index] = warning.line .. " " .. warning.code
  end
  assert.same(wanted, found)
  return program.warnings
end

describe("warnings", function()
  it("find values that do not fit, wherever they get their type", function()
    local warnings = expect [[
      #include <core.p4>
      const int BIG = 256;
      struct S { bit<8> a; int<4> b; }
      const S s1 = { 255, -8 };
      const S s2 = { BIG, 0 };                    //! overflow
      const S s3 = { b = 8, a = 0 };              //! overflow
      const bit<4> literal = 4w16;                //! overflow
      enum bit<2> E { A = 3 }
      extern Cell { Cell(bit<2> size); void set(out bit<8> old, in bit<4> v); }
      bit<8> f(in bit<8> x) { return BIG - 1; }
      bit<8> g(in bit<8> x) { return BIG + 1; }   //! overflow
      parser P(in bit<2> k) {
        state start { transition select(k) {
          3: accept;
          1 .. 4: reject;                         //! overflow
        } }
      }
      control C(inout bit<8> x) {
        Cell(4) cell;                             //! overflow
        action a(bit<1> flag) {}
        table t {
          key = { x : exact; }
          actions = { a; }
          default_action = a(2);                  //! overflow
          const entries = { 256 : a(1); }         //! overflow
        }
        apply {
          const int BIG = 1;
          x = BIG;
          x = (bit<8>) 1000;
          x = -1;                                 //! mismatch
          x += 300;                               //! overflow
          x = x == 0 ? x : 300;                   //! overflow
          x = x << 7;
          x = x << 8;                             //! overflow
          if (999 > x) { x = f(x = 256); }        //! overflow overflow
          cell.set(_, 16);                        //! overflow
        }
      }]]
    assert.same("the value 256 does not fit in `bit<8>`", warnings[1].message)
  end)

  it("follow each path to a read", function()
    local warnings = expect [[
      #include <core.p4>
      header H { bit<8> a; bit<8> b; }
      struct S { bit<8> a; H h; }
      extern void put(out bit<8> v);
      extern void get<T>(in T v);
      control C(in bool c) {
        bit<8> key_1; bit<8> set; bit<8> maybe;
        action one() { set = 1; maybe = 1; }
        action other() { set = 2; get(maybe); }   //! uninitialized-use
        table t {
          key = { key_1 : exact; }                //! uninitialized-use
          actions = { one; other; }
          default_action = one;
        }
        apply {
          t.apply();
          get(set);
          bit<8> x; bit<8> y; bit<8> z; S s; H[2] stack;
          if (c) { x = 1; y = 1; } else { put(x); }
          get(x);
          get(y);                                 //! uninitialized-use
          if (c) { z = 1; } else { return; }
          get(z);
          s.h.a = 1;
          if (s.h.isValid()) { get(s.h.a); }
          get(s.h);                               //! uninitialized-use
          stack[1] = { 1, 2 };
          get(stack[1].b);
          get(stack[0].b);                        //! uninitialized-use
          for (bit<8> i in 1 .. 2) { if (c) { break; } s.a = i; }
          get(s.a);                               //! uninitialized-use
        }
      }
      parser P(packet_in p, out S s) {
        state start { s.a = 0; transition select(s.a) { 0: long; default: last; } }
        state long { p.extract(s.h); transition select(s.h.a) { 0: long; default: last; } }
        state last { get(s.h.a); transition accept; }   //! uninitialized-use
      }]]
    assert.same("`s.h` is read, but `s.h.b` may be uninitialized", warnings[4].message)
  end)

  it("find `out` parameters that are left unset", function()
    expect [[
      header H { bit<8> a; }
      struct S { bit<8> a; H h; }
      void f(in bool c,
        out bit<8> always,
        out bit<8> late,                          //! uninitialized-out-param
        out S partly,                             //! uninitialized-out-param
        out S but_headers) {
        always = 1; but_headers.a = 1; partly.h.a = 1; but_headers.h.a = 1;
        if (c) { return; }
        late = 1;
      }
      parser P(in bool c, out bit<8> x,
        out bit<8> y) {                           //! uninitialized-out-param
        state start { transition select(c) { true: good; false: reject; } }
        state good { x = 1; transition accept; }
      }]]
  end)

  it("resolve names to find the unused and the deprecated", function()
    local text = [[
      #include "old.p4"
      const bit<8> HIDDEN = 1;                    //! unused
      const bit<8> DOTTED = 1;
      const int WIDTH = 8;
      const int __internal = 0;
      typedef bit<WIDTH> byte;
      typedef bit<8> T;                           //! unused
      T first<T>(in T x) { return x; }
      control C(inout byte x, in byte ignored) {
        action idle() {}                          //! unused
        action a(byte data) {}                    //! unused
        table t { actions = { a; } }              //! unused
        apply {
          byte HIDDEN = 2;
          byte DOTTED = HIDDEN;                   //! unused
          x = first(.DOTTED);
          drop();                                 //! deprecated
          drop(x);
        }
      }
      control Spare() { apply {} }                //! unused
      control Body(inout byte x, in byte ignored);
      package Top(Body body);
      Top(C()) main;]]
    local old = [[
      @deprecated("Pass it.") extern void drop();
      extern void drop(inout bit<8> x);
      const bit<1> QUIET = 2;]]
    local warnings = expect(text, true, { ["old.p4"] = old })
    assert.same("`drop` is deprecated: Pass it.", warnings[7].message)
  end)

  it("count a mention in any annotation as a use", function()
    local text = [[
      #include <core.p4>
      struct S { @field_list(?) bit<8> a; }
      extern E { @a(?) E(); @a(?) void f(); @a(?) abstract void g(); }
      E() __e = { @a(?) void g() {} };
      parser __P() { @a(?) state start { transition accept; } }
      control __C(in bit<8> x) {
        table t {
          key = { x : exact @a(?); }
          actions = { @a(?) NoAction; }
          @a(?) const entries = { 1 : NoAction() @a[k = ?]; }
          @a(?) size = 1;
        }
        apply {
          @a(?) { t.apply(); }
          @a(?) for (bit<8> i = 0; i < 2; i = i + 1) {}
          @a(?) for (bit<8> i in 0 .. 1) {}
        }
      }]]
    local constants = {}
    text = text:gsub("%?", function()
      table.insert(constants, ("const int K%d = 1;\n"):format(#constants + 1))
      return "K" .. #constants
    end)
    expect(table.concat(constants) .. "const int K0 = 1; //! unused\n" .. text, true)
  end)

  it("notice what looks forgotten or misspelt", function()
    expect [[
      parser P() { state start {} }               //! parser-transition
      control C() {
        action a() {}
        table t {
          actions = { a; }
          sise = 4;                               //! ignore-prop
          defualt_action = a;                     //! ignore-prop
          colour = 1;
        }
        apply {}
      }
      package Top();
      Top() mian;                                 //! missing]]
  end)

  it("keep quiet of one kind under @noWarn, and no further", function()
    expect(
      [[
      @noWarn("unused") control C(inout bit<1> x) {
        bit<1> spare;
        apply {
          @noWarn("overflow") { x = 2; }
          x = 2;                                  //! overflow
        }
      }
      const bit<1> after = 1;                     //! unused]],
      true
    )
  end)

  it("are not computed unless asked for, nor by rules that lack them", function()
    local text = "const bit<1> x = 2;"
    assert.same({}, assert(check(text, {})).warnings)
    local folders = {}
    for name in select(2, support.shell "ls -d spec/[0-7]-*"):gmatch "%S+" do
      folders[#folders + 1] = name
    end
    assert.same({}, assert(check(text, { spec = folders, warnings = true })).warnings)
    support.raises("disable, warn or error", check, text, { warnings = { unused = true } })
  end)

  it("are left out for a form that their rules do not know", function()
    local folder <close> = support.folder()
    assert(os.execute(("cp -R spec %s/spec"):format(folder.path)))
    local name = "spec/8-warnings/1-outline.watsup"
    folder.write(name, (support.read(name):gsub("EXIT `;, ", "")))
    local options = { spec = assert(p4spectec.load(folder.path .. "/spec")), warnings = true }
    assert.same(1, #check("action a() { return; }", options).warnings)
    assert.same(0, #check("action a() { exit; }", options).warnings)
  end)

  it("reject a program if they are errors", function()
    local _, failure = check("const bit x = 2;", { warnings = { overflow = "error" } })
    assert.same({ "failure", "overflow", 15 }, { failure.kind, failure.code, failure.column })
    assert.same({ "warning" }, { failure.diagnostics[1].severity, failure.diagnostics[2].severity })
  end)
end)
