-- Random grammars, with empty cases, cycles and ambiguities, against a count of all readings.

local helper = require "tests.engine.helper"
local parser = require "p4spectec.language.parser"

local TYPES, WORDS = { "ta", "tb", "tc" }, { "x", "y" }
local MANY = 2

local function random_grammar()
  local grammar, lines = {}, { "syntax ta, tb, tc" }
  for _, name in ipairs(TYPES) do
    local cases, texts = {}, {}
    for i = 1, math.random(3) do
      local case, atoms = {}, { "`CASE" .. i }
      for j = 1, math.random(0, 3) do
        local from = math.random(2) == 1 and TYPES or WORDS
        case[j] = from[math.random(#from)]
        atoms[j + 1] = from == WORDS and case[j]:upper() or case[j]
      end
      cases[i], texts[i] = case, table.concat(atoms, " ")
    end
    grammar[name] = cases
    lines[#lines + 1] = ("syntax %s = | %s"):format(name, table.concat(texts, " | "))
  end
  return grammar, table.concat(lines, "\n")
end

-- How many ways `ta` derives the words, up to MANY: the least fixed point of the obvious equations.
local function count_readings(grammar, words)
  local counts, changed = {}, true
  local function of_symbol(symbol, from, to)
    if grammar[symbol] then return counts[symbol .. from .. to] or 0 end
    return to == from + 1 and words[to] == symbol and 1 or 0
  end
  local function of_case(case, index, from, to)
    if index > #case then return from == to and 1 or 0 end
    local sum = 0
    for middle = from, to do
      local count = of_symbol(case[index], from, middle)
      if count > 0 then sum = sum + count * of_case(case, index + 1, middle, to) end
    end
    return sum
  end
  while changed do
    changed = false
    for name, cases in pairs(grammar) do
      for from = #words, 0, -1 do
        for to = from, #words do
          local sum = 0
          for _, case in ipairs(cases) do
            sum = math.min(MANY, sum + of_case(case, 1, from, to))
          end
          changed = changed or sum ~= of_symbol(name, from, to)
          counts[name .. from .. to] = sum
        end
      end
    end
  end
  return of_symbol("ta", 0, #words)
end

describe("a parser derived from a random grammar", function()
  it("finds no reading, the only one, or two, as there are; and that one prints back", function()
    math.randomseed(1)
    local seen = { [0] = 0, 0, 0 }
    for _ = 1, tonumber(os.getenv "GRAMMARS" or 150) do
      local grammar, rules = random_grammar()
      local parse = assert(parser.derive(helper.load(rules), { start = "ta" }))
      for _ = 1, 16 do
        local words = {}
        for i = 1, math.random(0, 5) do
          words[i] = WORDS[math.random(#WORDS)]
        end
        local text = table.concat(words, " ")
        local value, message = parse(text)
        local found = value and 1 or message:find "^ambiguous" and MANY or 0
        assert.equal(count_readings(grammar, words), found, rules .. "\non: " .. text)
        assert.equal(text, value and value:print() or text)
        seen[found] = seen[found] + 1
      end
    end
    assert(math.min(seen[0], seen[1], seen[MANY]) > 50)
  end)
end)
