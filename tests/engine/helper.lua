local p4spectec = require "p4spectec"
local support = require "tests.support"

local helper = {}

helper.MODES = {
  ["SL"] = {},
  ["IL"] = { il = true },
  ["SL, checked"] = { det = true },
  ["IL, checked"] = { il = true, det = true },
  ["SL, specialised"] = { specialise = "always" },
}

helper.PRELUDE = [[
var m : nat  var k : nat  var z : int  var s : text  var q : bool
syntax set<T> = `{ T* }  syntax pair<T, U> = T `: U  syntax map<T, U> = set<pair<T, U>>
]]

-- As if each function and relation had hint(specialise).
local function hint_everything(spec, text)
  for keyword, name in text:gmatch "(%l+) (%$?[%w_]+)" do
    if keyword == "dec" or keyword == "relation" then spec._engine:specialise(name) end
  end
end

-- The prelude takes two lines, so the text starts on line 3.
function helper.try_load(text, options)
  local folder <close> = support.folder()
  local spec, failure =
    p4spectec.load(folder.write("rules.watsup", helper.PRELUDE .. text), options)
  if spec and options and options.specialise == "always" then hint_everything(spec, text) end
  return spec, failure
end

function helper.load(text, options)
  local spec, failure = helper.try_load(text, options)
  return spec or error(tostring(failure), 2)
end

-- Under the stress build each call collects, so large inputs are scaled down.
helper.STRESSED = (os.getenv "P4SPECTEC_BUILD" or ""):find "stress" ~= nil

-- The message of the error that ends a run.
function helper.error_of(result, failure)
  assert(result == nil, "the run succeeded")
  assert(failure.kind == "error", tostring(failure))
  return failure.message
end

return helper
