-- Checks and evaluates three terms with the rules in this folder.
local p4spectec = require "p4spectec"

local folder = arg[0]:match "^(.*)/" or "."
local spec = assert(p4spectec.load(folder, { det = true }))

-- A term can be written in the meta-language...
local identity = spec:value("term", [[LAM "x" BOOL (VAR "x")]])
print("identity:", assert(spec:run("Term_ok", {}, identity)))

-- ...or as Lua data, in which a case is its shape or first atom, and then its slots.
local n = { "VAR", "n" }
local smaller = { "APP", { "VAR", "factorial" }, { "_ _ _", n, "-", { "NUM", 1 } } }
local body =
  { "IF", { "_ _ _", n, "==", { "NUM", 0 } }, { "NUM", 1 }, { "_ _ _", n, "*", smaller } }
local factorial = { "REC", "factorial", "n", { "_ -> _", "NAT", "NAT" }, body }
print("factorial of 25:", assert(spec:run("Program", { "APP", factorial, { "NUM", 25 } })))

-- A term without a type fails, and the failure tells which premise did not hold.
local _, failure = spec:run("Term_ok", {}, { "APP", identity, { "NUM", 1 } })
local frame = failure.derivation[1]
print("ill-typed:", frame.rule, frame.premise)
