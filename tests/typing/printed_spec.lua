-- Programs in the style that p4c prints after its front end and its mid end.

local cases = require "tests.typing.cases"

local DECLARATIONS = [[
  header H { bit<8> a; int<8> s; bool f; } header Bare { } header_union U { H h; Bare e; }
  struct tuple_0 { bit<8> f0; bit<8> f1; } struct Empty { }
  struct headers { @name(".h") H h; H[2] stack; U u; }
  extern void digest<T>(in T data);
  parser Parse<T>(packet_in p, out T hdr); control Match<T>(inout T hdr);
  package Switch<T>(Parse<T> p, Match<T> m);
]]

local function program(parser, control)
  local text = [[%s parser P(packet_in p, out headers hdr) { %s }
    control M(inout headers hdr) {
      @noWarn("unused") @name(".NoAction") action NoAction_1() { } %s }
    Switch<headers>(P(), M()) main;]]
  return text:format(DECLARATIONS, parser, control)
end

local function parsing(parser)
  return program(parser, "apply { }")
end

local function matching(control)
  return program("state start { transition accept; }", control)
end

for name, source in pairs {
  ["typed literals and invalid headers"] = matching [[apply {
    hdr.h = (H){a = 8w1,s = -8s128,f = true}; hdr.u = (U){#}; hdr.u.e = (Bare){};
    hdr.stack = (H[2]){(H){#},(H){#}}; hdr.stack[32w1].a = 0w0 ++ hdr.h.a;
    digest<tuple_0>((tuple_0){f0 = hdr.h.a,f1 = (bit<8>)(bit<1>)hdr.h.f});
    digest<Empty>((Empty){}); digest<tuple<>>({  }); }]],
  ["hoisted locals and flags"] = matching [[
    @name("M.tmp") bit<8> tmp; @name("M.tmp") bit<8> tmp_0; @name("M.i") bit<8> i_0;
    @name("M.hasReturned") bool hasReturned; bool hasExited;
    apply { hasReturned = false; if (hasReturned) { ; } else { hasExited = true; }
      for (i_0 = 8w0; i_0 < 8w2; i_0 = i_0 + 8w1) { tmp = i_0; }
      for (@name("M.j") bit<8> j_0 in (list<bit<8>>){8w1,8w2}) { tmp_0 = j_0; } }]],
  ["copied and inlined actions"] = matching [[
    @noWarn("unused") @name(".NoAction") action NoAction_2() { }
    @name(".mark") action mark() { } @name(".mark") action _mark_0() { }
    @name("M.c.set") action c_set_0(@name("v") bit<8> v) { hdr.h.a = v; }
    @name("M.c.set") action c_set_1(@name("v") bit<8> v_1) { hdr.h.a = v_1; }
    @name("M.c.t") table c_t {
      key = { hdr.h.isValid(): exact @name("hdr.h.$valid$"); hdr.h.a: ternary @name("hdr.h.a"); }
      actions = { c_set_1(); _mark_0(); @defaultonly NoAction_2(); }
      entries = { const priority=9: (true, default) : c_set_1(8w1);
        priority=1: (true, 8w1 &&& 8w3) : _mark_0(); }
      default_action = NoAction_2(); }
    apply { mark(); c_set_0(8w2); c_t.apply(); }]],
  ["a switch lowered to hidden tables"] = matching [[
    @hidden action switch_0_case() { } @hidden action switch_0_case_0() { }
    @hidden table switch_0_table { key = { hdr.h.a + 8w1: exact @name("k"); }
      actions = { switch_0_case(); switch_0_case_0(); } const default_action = switch_0_case_0();
      const entries = { const 8w1 : switch_0_case(); } }
    @hidden action main12() { hdr.h.a = 8w0; }
    @hidden table tbl_main12 { actions = { main12(); } const default_action = main12(); }
    apply { switch (switch_0_table.apply().action_run) {
      switch_0_case: { tbl_main12.apply(); } switch_0_case_0: { } } }]],
  ["added states"] = parsing [[
    @name("P.k") bit<8> k_0; @name("P.set") value_set<tuple_0>(4) set_0;
    state stateOutOfBound { verify(false, error.StackOutOfBounds); transition reject; }
    state start { p.extract<H>(hdr.stack[32w0]); k_0 = 8w4;
      transition select(hdr.stack[32w0].a, (p.lookahead<bit<8>>())[7:0]) {
        set_0: start_0; (k_0, default): stateOutOfBound; default: noMatch; } }
    state start_0 { transition select((bit<1>)hdr.h.f) { 1w1: accept; default: noMatch; } }
    state noMatch { verify(false, error.NoMatch); transition reject; }]],
} do
  it("accepts " .. name .. ", with and without p4c's departures", function()
    for _, options in ipairs {
      { instantiate = true },
      { p4c = true, departures = { "no-p4runtime" } },
    } do
      local accepted, failure = cases.check(source, options)
      assert.is_truthy(accepted, tostring(failure))
    end
  end)
end
