-- What a switch needs of one mechanization of P4: the running half of a binding, which begins with
-- the Instance that `instantiate` gives. `p4/binding.lua` has the other half.
--
-- A *value* is a P4 value, which the kit reads by the forms that the binding has given to
-- `values.define`. A *store* is all that outlasts one run of a block. It is immutable, and the kit
-- only passes it on and compares it.
--
-- A *box* is a handle that its owner lets others refill (`csrc/lua/handle.h`). A method that is
-- given one may put its new store there, and so spare Lua a new object. The handles in a call of
-- the host may be boxes too, and last only until it returns.

---@alias p4spectec.Store userdata

-- The program

---@class p4spectec.Instance
---@field main p4spectec.Package? the top-level package
---@field obstacle string? why the rules can run no program, once `main` is found missing
---@field objects table<string, p4spectec.Object> by id
---The objects of one kind, in the order in which they were made.
---@field list fun(self, kind: "table"|"value_set"|"extern"): p4spectec.Object[]
---The fields of a block's parameter, at any depth, that have an annotation.
---@field annotated_fields fun(self, block, position: integer, name: string): p4spectec.Annotated[]
---@field package_position fun(self, name: string): integer? of the declaration of a package type
---Optional: the calls of extern functions in the program, with their compile-time known arguments.
---@field calls? fun(self): { name: string, position: integer, constants: p4spectec.P4Value[] }[]
---A new machine and its first store. It may raise a failure if the rules cannot serve this host.
---@field machine fun(self, host: p4spectec.Host): p4spectec.Machine, p4spectec.Store

---@alias p4spectec.Annotated { path: string[], arguments: any[] }

---@class p4spectec.Object
---@field kind "package"|"parser"|"control"|"extern"|"table"|"value_set"
---@field id string unique; a value that refers to the object has it as its content
---@field name string for the control plane
---@field type string? the name of its declared type

---@class p4spectec.ExternObject: p4spectec.Object
---@field arguments table<string|integer, p4spectec.P4Value> of the constructor
---@field parameter_names string[]
---@field type_arguments p4spectec.P4Value[] blanks

---@class p4spectec.Package: p4spectec.ExternObject
---@field blocks table<string|integer, p4spectec.Object> the arguments that are objects
---@field signatures table<string, string[]> what the header calls the parameters of each block

---@class p4spectec.Block: p4spectec.Object
---`extern` is the name of an extern type, and the blank then refers to an object of the host's.
---@field parameters { name: string, direction: string?, blank: userdata, extern: string? }[]

---@class p4spectec.TableObject: p4spectec.Object
---@field keys { name: string, match_kind: string, blank: p4spectec.P4Value }[]
---@field actions p4spectec.ActionObject[]
---@field properties table<string, p4spectec.P4Value> those that the standard does not define
---@field aliases? table<string, string> by an extern's id, the `@name` of its property
---@field prioritized boolean whether entries have priorities

---@class p4spectec.ActionObject
---@field name string
---@field identifier? string what the program calls it, which finds it if no name does
---@field parameters { name: string, blank: p4spectec.P4Value }[] those of the control plane
---@field table_only boolean
---@field default_only boolean

---@class p4spectec.ValueSetObject: p4spectec.Object
---@field blanks p4spectec.P4Value[] one for each component
---@field size integer

-- Running it

---Told of each lookup in a table that names an extern, with the list of the keys' values. It gives
---the store, and pairs of an object's id and a method, to be called as the action would.
---@alias p4spectec.TableWatcher fun(store, table, entry: integer?, keys): userdata, table[]?

---The architecture, as the rules see it. They may repeat any of its calls, or remember an answer;
---`journal.lua` keeps that from a user's externs.
---@class p4spectec.Host
---@field call fun(site: p4spectec.Site) runs an extern, other than those of core.p4
---@field table_applied? p4spectec.TableWatcher
---@field watch_tables? boolean whether it is told of the lookups in all tables
---The action, if any, for a `member` or `group`. The bytes are the valid `selector` keys.
---@field indirect_action? fun(store, table, data, bytes: string): userdata, p4spectec.ActionData?
---@field traces? boolean whether each packet will be traced
---@field unspecified? fun(blank: p4spectec.P4Value): any
---@field whole_bytes? boolean
---@field invalidate_member_only? boolean
---@field max_steps? integer

---Runs a block on variables, which it writes back, or on data. It gives the store and the name of a
---parser's error; or nil and the engine's failure; or only nil, if the arguments do not fit.
---@alias p4spectec.Procedure fun(store, box, ...): p4spectec.Store?, any

---A machine runs the blocks of an instance for one host. It has no state: a method that changes
---something takes a store and gives a new one. For what its rules cannot do, it raises a failure.
---@class p4spectec.Machine: p4spectec.ControlPlane, p4spectec.Keeper
---@field instance p4spectec.Instance
---@field list fun(self, values: p4spectec.P4Value[]): userdata
---@field switchboard p4spectec.Switchboard to which the kit attaches it for each packet
---For a parser or control. The list `defaults` has a value for each parameter, which stands for an
---argument that is nil, and for any whose byte in `fixed` is set.
---@field procedure fun(self, block, defaults: userdata, fixed: string): p4spectec.Procedure
---Optional: the first value of an `out` parameter, if a procedure leaves that to its caller.
---@field uninitialized? fun(self, parameter: table): p4spectec.P4Value
---Runs the program's implementation of an abstract method on Lua data. It gives the store, the
---result and the final values of the parameters; or nil and the engine's failure.
---@field invoke fun(self, store, object, method: string, arguments: any[]): userdata?, any, table?
---The fields that an argument lists, each as the value of a variable and the path from there.
---@field listed fun(self, site, position: integer): { root: p4spectec.P4Value, path: string[] }[]
---@field enum_members fun(self, type_name: string): string[] also of "error"

---@class p4spectec.ActionData
---@field action integer? its position among the table's actions
---@field arguments p4spectec.P4Value[]? an array or a list
---@field member integer? of the table's action profile, in place of those two
---@field group integer? likewise

---@class p4spectec.Entry: p4spectec.ActionData
---@field keys userdata[] an array or a list of keysets
---@field priority integer?
---@field id integer
---@field constant boolean

---@class p4spectec.ControlPlane
---A list with a *keyset* of each form: any value, one, a value and a mask, and two bounds.
---@field keysets fun(self): userdata
---@field range_shape string that of the last
---Does an "add", "modify" or "delete" to the entry with these keysets and this priority. It gives
---the store and the entry's id, or nil and "duplicate", "missing" or "constant". The keysets and
---the arguments may be boxes. If `literal`, values keep their bits outside the mask of a key.
---@field change fun(self, store, table, how, keysets, priority, data, literal, box): userdata?, any
---Optional: an "add" without Lua in between, as `csrc/lua/adding.c` has it, and a function that
---allows it an action, by a name, a position and the reader of the arguments.
---@field adder? fun(self, table, read_matches: function, limit: integer): function?, function
---@field entries fun(self, store, table): p4spectec.Entry[] oldest first
---@field set_default fun(self, store, table, default: p4spectec.ActionData?): userdata?, string?
---@field default fun(self, store, table): p4spectec.ActionData? nil if a miss does nothing
---@field set_members fun(self, store, value_set, members: userdata[][]): p4spectec.Store
---@field members fun(self, store, value_set): userdata[][] a keyset for each component

---What a store keeps for the host: cells of plain data in named spaces, the journal's stamp, the
---two packets, and the trace. `keeper.lua` has all this for rules that leave it to the host. Bits
---come as bytes, padded at the end, and their number.
---@class p4spectec.Keeper
---@field read fun(self, store, space: string, key: integer|string): any
---@field write fun(self, store, space: string, key: integer|string, data, box): p4spectec.Store
---Adds to the two integers of a cell's table, in the order of their keys. It may decline, with nil.
---@field add fun(self, store, space: string, key: integer, box, first, second): p4spectec.Store?
---@field clear fun(self, store, space: string, box): p4spectec.Store
---@field cells fun(self, store, space: string): table<integer|string, any>
---@field spaces fun(self, store): string[]
---@field restamp fun(self, store, stamp: integer, box): p4spectec.Store, integer also the old one
---@field receive fun(self, store, bytes: string, box): p4spectec.Store it also empties the output
---@field clear_output fun(self, store, box): p4spectec.Store
---@field consumed fun(self, store): integer how many bits of the input the parser has taken
---@field emitted fun(self, store): string, integer
---An argument, or a list of its parts, without the fields that it reads from invalid headers.
---@field valid_parts fun(self, site: p4spectec.Site, position: integer): userdata
---@field trace fun(self, store, on: boolean, box): p4spectec.Store it also empties the trace
---@field carry_trace fun(self, from, to): p4spectec.Store one store, with the trace of another
---@field note fun(self, store, event: table): p4spectec.Store
---@field recording fun(self, store, box): userdata the trace alone
---@field events fun(self, recording): table[] oldest first, as `trace.lua` reads them

return {}
