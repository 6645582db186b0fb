-- A binding is what the tool needs of one mechanization of P4, and the only Lua that names its
-- relations and cases. This file says what a binding does to check programs; `arch/binding.lua`
-- says what it does to run them.

---Which departures of p4c are on, by name. Nil stands for the usual ones.
---@alias p4spectec.Choice table<string, boolean>

---@class p4spectec.Binding
---Whether the spec is a mechanization that this binding knows.
---@field recognises fun(spec: p4spectec.Spec): boolean
---What parses the chunks of one program, if not our own parser. It may raise a failure.
---@field reader? fun(spec: p4spectec.Spec): p4spectec.Reader
---The parsed program as the rules take it. It may raise a failure; see `failure.catch`.
---@field program fun(spec: p4spectec.Spec, parsed: p4spectec.Parsed): any
---Runs the typing rules on that, or another relation that takes it. It gives the typed program, or
---nil and the engine's failure.
---@field check fun(spec, program, choice: p4spectec.Choice?, relation: string?): any, table?
---Runs the instantiation rules on a typed program. It gives an instance, or likewise a failure.
---The last argument is the program that was checked, if that is not the one that was parsed.
---@field instantiate fun(spec, ir, choice, parsed: p4spectec.Parsed, program: any): table?, table?
---The declarations of each unit, as values. It may raise a failure, and `program` cannot follow it.
---@field declarations fun(spec: p4spectec.Spec, parsed: p4spectec.Parsed): p4spectec.Value[][]
---A program as the rules take it, or nil for the empty one, with more declarations at its end.
---@field extend fun(spec: p4spectec.Spec, program: any, declarations: p4spectec.Value[]): any
---Writes a program that the rules take as P4. It raises an error if that cannot be done.
---@field write fun(spec: p4spectec.Spec, program: any): string
---What the rules warn of in a program and its typed form, or nil and the engine's failure.
---@field warnings? fun(spec, program, ir, choice, parsed): p4spectec.Finding[]?, table?
---@field warnings_folder? string the name of the folder whose rules serve only `warnings`
---Data for a call of an expression without arguments, to tell whether that was meant.
---@field called? fun(callee: p4spectec.Value): table
---Rewrites a value that the rules have printed, for a message.
---@field tidy? fun(text: string): string
---The departures that the rules declare, in their order.
---@field departures fun(spec: p4spectec.Spec): p4spectec.Departure[]
---Whether checking a program under a choice includes instantiating it.
---@field always_instantiates fun(spec: p4spectec.Spec, choice: p4spectec.Choice): boolean

local FOLDERS = { "official", "bundled" }

local binding = {}

---@param spec p4spectec.Spec
---@return p4spectec.Binding? nil if the spec is no mechanization of P4
function binding.of(spec)
  for _, folder in ipairs(FOLDERS) do
    local candidate = require("p4spectec.p4." .. folder)
    if candidate.recognises(spec) then return candidate end
  end
end

return binding
