-- Loads specifications that tests give as text.

local p4spectec = require "p4spectec"
local support = require "tests.support"

local helper = {}

local PRELUDE = "var m : nat var n : nat var z : int var s : text "

-- The declarations share the first line, so line numbers are those of the text.
function helper.load(text)
  local folder <close> = support.folder()
  return p4spectec.load(folder.write("rules.watsup", PRELUDE .. text))
end

function helper.il(text)
  local spec, failure = helper.load(text)
  return assert(spec, tostring(failure)):il()
end

return helper
