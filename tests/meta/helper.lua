-- Loads specifications that tests give as text.
local p4spectec = require "p4spectec"

local helper = {}

function helper.write(path, text)
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
end

-- Calls `use` with the path of a file that holds the text.
function helper.with_file(text, use)
  local path = os.tmpname()
  helper.write(path, text)
  local result, problem = use(path)
  os.remove(path)
  return result, problem
end

local PRELUDE = "var m : nat var n : nat var z : int var s : text "

-- The declarations share the first line, so line numbers are those of the text.
function helper.load(text)
  return helper.with_file(PRELUDE .. text, p4spectec.load)
end

function helper.il(text)
  local spec, failure = helper.load(text)
  return assert(spec, tostring(failure)):il()
end

return helper
