-- Changes one value of a JSON text, mostly; a change of its bytes seldom leaves JSON.

local mutate = require "tests.fuzz.mutate"
local seeds = require "tests.fuzz.seeds"

local json = {}

json.words = seeds.words [=[
  null true false 0 1 -1 2 0.5 1e308 -1e308 1e999 nan 4294967296 9007199254740993 "" "all" "0"
  "-1" "0x" "1e999" "nan" "0xfffffffffffffffffffffffffffffffffffff" "\u0000" "\u001b[2J" "<b>&"
  [] {} [null] [[]] [1,2] ["a"] {"a":1} {"value":1} {"value":1,"mask":1} {"low":2,"high":1}
  {"port":1} {"group":1} {"$integer":"-9223372036854775808"} {"$integer":1} {"$bytes":"0"}
  {"$bytes":"00ff"} {"$pairs":[1]} {"$pairs":[[1,2]]} {"$pairs":[[null,1]]}
  {"$pairs":[[true,[]]]}
]=]

local function value_somewhere(text)
  local first = text:match("[:%[]%s*()[^%]%s]", math.random(#text + 1)) or 1
  for _, pattern in ipairs { "^%b{}", "^%b[]", '^"[^"]*"', "^[^,%]}]*" } do
    local _, last = text:find(pattern, first)
    if last then return first, last end
  end
end

function json.mutate(text, corpus, words)
  if math.random(5) == 1 then return mutate(text, corpus, words) end
  for _ = 1, math.random(2) do
    local first, last = value_somewhere(text)
    local old, new = text:sub(first, last), words[math.random(#words)]
    local choice = math.random(6)
    if choice == 1 then new = text:sub(value_somewhere(text)) end
    if choice == 2 then
      new = old .. (text:sub(first - 1, first - 1) == "[" and "," .. old or "")
    end
    text = text:sub(1, first - 1) .. new .. text:sub(last + 1)
  end
  return text
end

return json
