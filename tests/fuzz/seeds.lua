-- Inputs to start from: the project's own files, and the texts inside its tests.

local lfs = require "lfs"
local support = require "tests.support"

local seeds = {}

---The files in and below a folder whose names match a pattern, in order.
function seeds.paths(folder, pattern, found)
  found = found or {}
  for name in lfs.dir(folder) do
    local path = folder .. "/" .. name
    if name:find "^[^.]" and lfs.attributes(path, "mode") == "directory" then
      seeds.paths(path, pattern, found)
    elseif name:find(pattern) then
      found[#found + 1] = path
    end
  end
  table.sort(found)
  return found
end

function seeds.files(folder, pattern)
  local texts = {}
  for index, path in ipairs(seeds.paths(folder, pattern)) do
    texts[index] = support.read(path)
  end
  return texts
end

local function literals_of(code, found)
  code = code:gsub("%[(=*)%[(.-)%]%1%]", function(_, text)
    found[#found + 1] = text
    return ""
  end)
  for quote, body in code:gsub("\\\\", "\\092"):gsub('\\"', "\\034"):gmatch "([\"'])([^\n]-)%1" do
    local chunk = load("return " .. quote .. body .. quote)
    found[#found + 1] = chunk and chunk():gsub("▸", "")
  end
  return found
end

---The string literals that match `wanted` in the Lua files of a folder whose names match `pattern`.
function seeds.literals(folder, pattern, wanted)
  local found = {}
  for _, code in ipairs(seeds.files(folder, pattern)) do
    for _, text in ipairs(literals_of(code, {})) do
      found[#found + 1] = text:find(wanted) and text or nil
    end
  end
  return found
end

---Appends texts to a list, each after `prefix`.
function seeds.add(list, texts, prefix)
  for _, text in ipairs(texts) do
    list[#list + 1] = (prefix or "") .. text
  end
  return list
end

function seeds.words(text)
  local words = {}
  for word in text:gmatch "%S+" do
    words[#words + 1] = word:gsub("~~", " "):gsub("¶", "\n")
  end
  return words
end

return seeds
