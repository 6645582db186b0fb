local cases = require "tests.typing.cases"

local function table_of(properties)
  return [[
    match_kind { range } enum bit<8> E { a = 1 } extern Profile { Profile(bit<8> size); }
    control C(inout bit<8> x, inout bit<8> y, in bool b, in E e) {
      action a() {} action set(inout bit<8> target, bit<8> data) { target = data; }
      table other { actions = {} }
      table t { ]] .. properties .. " } apply {} }"
end

local function entries_for(kind)
  return function(entries)
    return table_of(
      "key = { x : " .. kind .. "; } actions = { a; @defaultonly NoAction; } " .. entries
    )
  end
end

describe("tables", function()
  cases.accepted({
    "actions = { a; set(x); } const default_action = set(x, y + 1);",
    "actions = {} size = 8; implementation = Profile(2);",
    "key = { x + 1 : ternary; b : exact; other.apply().hit : exact; } actions = {}",
    "key = { x : exact; e : lpm; } actions = { set(y); } entries = { (1, E.a) : set(y, 2); }",
    "key = { x : exact; y : exact; } actions = { a; } entries = { { 1, 2 } : a; _ : a; }",
  }, table_of)

  cases.rejected({
    { "size = 1;", "the table `t` has no `actions` property" },
    { "actions = {} size = 1; size = 2;", "the table has the property `size` twice" },
    { "actions = {} size = x;", "the size must be compile-time known" },
    { "actions = {} priority_delta = 0;", "`0` is not a valid `priority_delta`" },
    { "actions = {} largest_priority_wins = 1;", "has type `int`, not `bool`" },
    { "key = { x : a; } actions = {}", "`a` is not a match kind" },
    {
      "key = { b : lpm; } actions = {}",
      "the key `b`, of type `bool`, cannot have the match kind `lpm`",
    },
    { "actions = { a; a; }", "the name `a` occurs twice" },
    { "actions = { x; }", "`x` is not an action" },
    { "actions = { set; }", "has no argument for `inout bit<8> target`" },
    { "actions = { set(x, 1); }", "cannot bind the directionless parameters of `set`" },
    { "actions = { set(other.apply().hit ? x : y); }", "applying a table is not allowed" },
    {
      "default_action = a; actions = { a; }",
      "`a` is not among the actions that the table has listed",
    },
    {
      "actions = { set(x); } default_action = set(y, 1);",
      "differs from that in the list of actions",
    },
    { "actions = { set(x); } default_action = set(x);", "has no argument for `bit<8> data`" },
    { "actions = { @tableonly a; } default_action = a;", "`a` is listed as `@tableonly`" },
    { "actions = { a; } entries = { 1 : a; }", "needs a `key`" },
    { "actions = { a; } entries = { 1 : a; } key = {}", "`entries` must come after the `key`" },
    { "key = { e : exact; } actions = { a; } entries = { 1 : a; }", "does not have type `E`" },
  }, table_of)
end)

describe("entries", function()
  cases.accepted(
    { "entries = { priority = 9 : 1 &&& 5 : a; const 2 : a; }" },
    entries_for "ternary"
  )
  cases.accepted({ "entries = { 0xA0 &&& 0xF0 : a; 0 &&& 0 : a; }" }, entries_for "lpm")

  cases.rejected({
    { "entries = { 1 &&& 1 : a; }", "is not allowed for a key whose match kind is `exact`" },
    { "entries = { 1 : a; { 8w1 } : a; }", "an earlier entry has the same key" },
    { "entries = { (1, 2) : a; }", "does not give one set for each of the 1 key(s)" },
    { "entries = { y : a; }", "the key of an entry must be compile-time known" },
    { "entries = { 1 : NoAction; }", "`NoAction` is listed as `@defaultonly`" },
    { "entries = { priority = 1 : 1 : a; }", "an entry cannot have a priority" },
  }, entries_for "exact")

  cases.rejected({
    { "entries = { 1 .. 2 : a; }", "is not allowed for a key whose match kind is `ternary`" },
    { "const entries = { priority = 1 : 1 : a; }", "an entry cannot have a priority" },
    { "entries = { 1 : a; priority = 1 : 2 : a; }", "the first entry must have a priority" },
    { "entries = { priority = 0 : 1 : a; 2 : a; }", "the priority of this entry would be -1" },
  }, entries_for "ternary")

  cases.rejected({ { "entries = { 1 &&& 0x0F : a; }", "match kind is `lpm`" } }, entries_for "lpm")
  cases.rejected({ { "entries = { 1 &&& 1 : a; }", "match kind is `range`" } }, entries_for "range")
end)
