local assert = require "luassert"
local campaign = require "tests.campaign.helper"

local helper = { ECHO = campaign.ECHO }

-- AddressSanitizer reserves terabytes of addresses, so it cannot run under `ulimit -v`.
helper.SANITIZED = (os.getenv "LD_PRELOAD" or ""):find "asan" ~= nil

helper.RULES = [[
var n : nat
relation Deep: |- nat : nat hint(input %0)
rule Deep: |- n : $(n' + 1) -- Deep: |- $(n + 1) : n'
relation Spin: |- nat : nat hint(input %0)
rule Spin: |- n : n' -- Spin: |- $(n + 1) : n'
relation Grind: |- nat nat : nat hint(input %0 %1)
rule Grind: |- n n_e : n' -- Grind: |- $(n + 3 ^ n_e * 7 ^ n_e \ 1000) n_e : n'
relation Hoard: |- nat* : nat hint(input %0)
rule Hoard: |- n* : n' -- Hoard: |- $((2 ^ 4000000 + |n*|) * (2 ^ 4000000 + 1)) :: n* : n'
dec $twice(nat) : nat
def $twice(n) = $(2 * n)
]]

---Fails unless the results of `sh` are those of no verdict, with a message that matches.
function helper.no_verdict(pattern, status, _, stderr)
  assert.matches(pattern, stderr:match "[^\n]*")
  assert.not_matches("internal error", stderr)
  assert.equal(2, status)
end

---`count` lines of a template, in which `@` is the line's number and `^` the one before.
function helper.lines(count, template)
  local lines = {}
  for index = 1, count do
    lines[index] = template:gsub("[@^]", { ["@"] = index, ["^"] = index - 1 })
  end
  return table.concat(lines, "\n") .. "\n"
end

return helper
