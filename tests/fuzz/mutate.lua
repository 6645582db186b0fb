-- Changes a text a little. Most changes keep tokens and brackets whole, so that they get past the
-- parser and reach what lies behind it.

local random = math.random

local NUMBERS = require("tests.fuzz.seeds").words [[
  0 1 2 3 7 8 31 32 33 63 64 65 127 128 255 256 65535 65536 2147483647 2147483648 4294967295
  4294967296 4611686018427387904 9223372036854775807 9223372036854775808 18446744073709551616
  340282366920938463463374607431768211456 0x0 0xFFFFFFFFFFFFFFFF 00 -1 1.5 1e400
]]

local BYTES =
  { "\0", "\r", "\r\n", "\n", "\t", "\\\n", "\xE9", "\xEF\xBB\xBF", "\27[2J", "é", "%", '"' }

local WORD, TOKEN, LINE = "[%a_$][%w_]*", "[%w_]*[^%s]", "[^\n]+\n?"
local GROUPS = { "%b()", "%b()", "%b{}", "%b[]", "%b<>", "[^;{}\n]+;", "[^,()\n]+", LINE }

local function pick(list)
  return list[random(#list)]
end

---The bounds of a match of the pattern, somewhere in the text.
local function somewhere(text, pattern)
  local start = random(#text + 1)
  while start > 1 and text:find("^[%w_]", start - 1) do
    start = start - 1
  end
  if pattern == LINE then start = text:find("%f[^\n]", start) or 1 end
  local first, last = text:find(pattern, start)
  if not first then
    first, last = text:find(pattern)
  end
  return first or start, last or start - 1
end

local function sample(text, pattern)
  return text:sub(somewhere(text, pattern))
end

local function replace(text, pattern, change)
  local first, last = somewhere(text, pattern)
  return text:sub(1, first - 1) .. change(text:sub(first, last)) .. text:sub(last + 1)
end

local function swap(text, pattern, new)
  return replace(text, pattern, function()
    return new
  end)
end

local function append(text, pattern, new)
  return replace(text, pattern, function(old)
    return old .. new
  end)
end

local function nest(group)
  local depth = pick { 1, 2, 30, 300, 5000 }
  return group:sub(1, 1):rep(depth) .. group .. group:sub(-1):rep(depth)
end

local function literally(token)
  return (token:gsub("%p", "%%%0"):gsub("^[%w_]", "%%f[%%w_]%0"))
end

---Replaces what follows a token by what follows the same token elsewhere, which tends to parse.
local function graft(text, other)
  local token = sample(text, pick { "[%w_]+ ", "[(,=<{;:.]", "[%p]+ " })
  local tail =
    pick { " ?[%w_$]+", " ?[%w_$]+", "[^(){};,\n]*%b()", "[^(){};,\n]+", "[^{};\n]+;", "[^\n]+" }
  local pattern = literally(token:sub(-40)) .. tail
  local new = sample(pick { text, other }, pattern)
  return new == "" and text or swap(text, pattern, new)
end

-- Each takes the text, another input and the words of the language.
-- stylua: ignore
local GENTLE = {
  function(text) return swap(text, WORD, sample(text, WORD)) end,
  function(text) return swap(text, "%f[%w_]%d[%x]*", pick(NUMBERS)) end,
  function(text) return swap(text, WORD, sample(text, "%b()")) end,
  function(text) return swap(text, pick(GROUPS), "") end,
  function(text, other) return append(text, LINE, sample(other, LINE)) end,
  function(text) return append(text, LINE, sample(text, LINE)) end,
  function(text, _, words) return swap(text, WORD, pick(words)) end,
  function(text, _, words) return swap(text, "%f[%p]%p+%f[ ]", pick(words)) end,
  function(text, _, words) return append(text, TOKEN, " " .. pick(words) .. " ") end,
  function(text, other)
    local group = pick(GROUPS)
    return swap(text, group, sample(pick { text, other }, group))
  end,
}

-- stylua: ignore
local ROUGH = {
  function(text) return swap(text, ".", string.char(random(0, 255))) end,
  function(text) return append(text, ".", pick(BYTES)) end,
  function(text) return swap(text, TOKEN, "") end,
  function(text) return text:sub(1, random(0, #text)) end,
  function(text, other) return text:sub(1, random(0, #text)) .. other:sub(random(#other + 1)) end,
  function(text) return replace(text, GROUPS[random(5)], nest) end,
  function(text)
    return replace(text, pick { TOKEN, pick(GROUPS) }, function(part)
      return part:rep(math.min(pick { 2, 3, 40, 300, 5000 }, 50000 // (#part + 1) + 1))
    end)
  end,
}

---@param text string
---@param corpus string[]
---@param words string[]
return function(text, corpus, words)
  for _ = 1, pick { 1, 1, 1, 1, 2, 2, 4 } do
    local change = random(2) == 1 and graft or pick(random(5) == 1 and ROUGH or GENTLE)
    local before = #text
    text = change(text, pick(corpus), words)
    -- The patterns here take quadratic time on a long run of repeats.
    if #text > before + 1000 then break end
  end
  return text
end
