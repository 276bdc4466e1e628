"""Names for a grammar's categories and predicates that SWI-Prolog will treat as the grammar's own."""

from __future__ import annotations

from collections.abc import Iterable

from csparse.prolog.program import Indicator

_PROTECTED = """
    abolish/1 acyclic_term/1 arg/3 asserta/1 assertz/1 at_end_of_stream/01 atom/1 atom_chars/2 atom_codes/2
    atom_concat/3 atom_length/2 atomic/1 bagof/3 callable/1 catch/3 char_code/2 char_conversion/2 clause/2
    close/12 compare/3 compound/1 copy_term/2 current_char_conversion/2 current_input/1 current_op/3
    current_output/1 current_predicate/1 current_prolog_flag/2 discontiguous/1 dynamic/1 fail/0 false/0
    findall/3 float/1 flush_output/01 functor/3 get_byte/12 get_char/12 get_code/12 ground/1 halt/01
    initialization/1 integer/1 is/2 keysort/2 length/2 message_queue_create/2 message_queue_destroy/1
    message_queue_property/2 multifile/1 mutex_create/2 mutex_destroy/1 mutex_lock/1 mutex_property/2
    mutex_trylock/1 mutex_unlock/1 nl/01 nonvar/1 number/1 number_chars/2 number_codes/2 numbervars/3 once/1
    op/3 open/34 peek_byte/12 peek_char/12 peek_code/12 phrase/2345 predicate_property/2 put_byte/12
    put_char/12 put_code/12 read/12 read_term/23 repeat/0 retract/1 retractall/1 set_input/1 set_output/1
    set_prolog_flag/2 set_stream_position/2 setof/3 sort/2 stream_property/2 sub_atom/5 subsumes_term/2
    term_variables/2 thread_create/3 thread_detach/1 thread_get_message/123 thread_peek_message/12
    thread_property/2 thread_self/1 thread_send_message/2 thread_signal/2 throw/1 true/0
    unify_with_occurs_check/2 var/1 with_mutex/2 write/12 write_canonical/12 write_term/23 writeq/12
"""
_CALLED_BY_THE_SYSTEM = """
    begin_of_file/0 end_of_file/0 exception/3 expand_answer/23 expand_query/4 file_search_path/2
    goal_expansion/24 library_directory/1 message_hook/3 message_property/2 portray/1 prolog_exception_hook/45
    prolog_file_type/2 prolog_list_goal/1 prolog_load_file/2 prolog_trace_interception/4 resource/23
    term_expansion/24 thread_message_hook/3 attr_unify_hook/2 attribute_goals/3 as/24
"""


class Names:
    """Each keeps its own name where it can. Otherwise it gets `csparse_` in front."""

    def __init__(self, reserved: Iterable[Indicator]) -> None:
        self._taken = set(reserved)
        for entry in (_PROTECTED + _CALLED_BY_THE_SYSTEM).split():
            name, arities = entry.split("/")
            self._taken.update((name, int(arity)) for arity in arities)

    def claim(self, name: str, arity: int) -> str:
        # A name that starts with a sign may be a control construct, or belong to the runtime.
        while not name[:1].isalnum() or name == "call" or (name, arity) in self._taken:
            name = f"csparse_{name}"
        self._taken.add((name, arity))
        return name
