-- Large programs are checked, and absurd ones are refused with the limit that they pass.

local helper = require "tests.inputs.helper"
local support = require "tests.support"

local lines = helper.lines

-- With this name the function may go unused.
local function in_function(body)
  return ("bit<32> __f(in bit<32> a) { bit<32> x = a;\n%s\nreturn x; }"):format(body)
end

local function parentheses(depth)
  return ("("):rep(depth) .. "1" .. (")"):rep(depth)
end

local function check(text)
  return support.sh("timeout 120 p4spectec check --instantiate a.p4", { ["a.p4"] = text })
end

local TABLE = [[
#include <core.p4>
control C(inout bit<32> x) {
  action a(bit<32> v) { x = v; }
  table t { key = { x : exact; } actions = { a; } const entries = { %s } }
  apply { t.apply(); }
}
control T(inout bit<32> x); package P(T t); P(C()) main;]]

describe("a program with #large", function()
  local MANY = helper.SANITIZED and 10000 or 100000
  for name, text in pairs {
    ["1,000 nested parentheses"] = in_function("x = " .. parentheses(1000) .. ";"),
    ["2,000 else-ifs"] = in_function(lines(2000, "if (a == @) { x = 1; } else") .. "{}"),
    ["100,000 statements"] = in_function(lines(MANY, "x = x + @;")),
    ["100,000 table entries"] = TABLE:format(lines(MANY, "@ : a(^);")),
  } do
    it(name .. " is accepted", function()
      assert.same({ 0, "a.p4: ok\n", "" }, { check(text) })
    end)
  end
end)

describe("a limit is named for #large", function()
  local HEADER = "header H { bit<8> a; } "
  for name, row in pairs {
    ["two million parentheses"] = {
      "const int a = " .. parentheses(2000000) .. ";",
      "4000 levels",
    },
    ["a huge shift"] = { "const int a = 1 << 4000000000;", "65536" },
    ["an absurd width"] = { "const bit<4000000000> a = 1;", "2147483647" },
    ["a number of an absurd width"] = { "const bit<2000000000> a = -1;", "33554432 bits" },
    ["a stack of an absurd size"] = {
      HEADER .. "const H[1000000000] h = {...};",
      "4194304 fields",
    },
    ["an include cycle"] = { '#include "a.p4"', "200: `a.p4` includes itself" },
    ["macros that double sixty times"] = {
      "#define M0 " .. ("1 + "):rep(200) .. "\n" .. lines(60, "#define M@ M^ M^") .. "M60",
      "1000000 tokens",
    },
    ["a number that is squared sixty times"] = {
      "const int a0 = 3;\n" .. lines(60, "const int a@ = a^ * a^;"),
      "1048576 bits",
    },
  } do
    it(name, function()
      local status, _, stderr = check(row[1])
      assert.matches("^a.p4:%d+:%d+: error: [^\n]*limit[^\n]*" .. row[2], stderr)
      assert.is_true(status == 1 or status == 2)
    end)
  end

  it("two million parentheses in a rule", function()
    local inputs = { ["a.watsup"] = "dec $f : nat\ndef $f = " .. parentheses(2000000) }
    helper.no_verdict("^a.watsup:2:.*1000 levels", support.sh("p4spectec elab a.watsup", inputs))
  end)
end)

describe("a rule that recurses for ever", function()
  local function eval(arguments)
    return support.sh(
      "p4spectec eval --spec r.watsup " .. arguments,
      { ["r.watsup"] = helper.RULES }
    )
  end

  it("meets a limit #large", function()
    helper.no_verdict("^r.watsup:3:.* limit of 1000000 %(max_depth%)", eval "Deep 0")
  end)

  it("meets the limits that the flags set", function()
    helper.no_verdict("limit of 70 %(max_depth%)", eval "--max-depth 70 Deep 0")
    helper.no_verdict("limit of 500 %(max_tail_calls%)", eval "--max-tail-calls 500 Spin 0")
    helper.no_verdict("limit of 3145728 bytes %(max_memory%)", eval "--max-memory 3M Hoard eps")
    helper.no_verdict("expected a whole number from 1", eval "--max-depth 0 Deep 0")
    helper.no_verdict("expected a number of bytes", eval "--max-memory 99999999999G Deep 0")
  end)
end)

describe("a campaign", function()
  it("hands the limits to its workers, and to the command that repeats a test", function()
    local status, stdout =
      support.sh("p4spectec test --max-depth 5 a.p4", { ["a.p4"] = helper.ECHO })
    assert.equal(2, status)
    assert.matches("limit of 5 %(max_depth%).*check %-%-max%-depth 5 a.p4", stdout)
  end)
end)
