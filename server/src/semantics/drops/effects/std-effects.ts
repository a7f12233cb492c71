// The facts about `std` have no bodies, so what its functions and drops do is listed here.

import type { Def } from '../../names/def';
import { signatureOf } from '../../types/declarations';
import { declaredTypeOf } from '../../types/lowering';
import type { Ty } from '../../types/ty';

/** One kind of thing that code does, beyond computing a value and changing what it alone can reach. */
export type Operation =
  | 'prints'
  /** Uses a file, a socket or a process. */
  | 'io'
  /** Closes, unlocks or deletes one. */
  | 'closes'
  /** Changes a static, or what a lock or a `RefCell` guards. */
  | 'writes'
  /** Sets a `Cell`, an atomic or what a raw pointer points to. */
  | 'sets'
  | 'reads'
  /** For another thread. */
  | 'waits'
  | 'wakes'
  | 'frees'
  /** Lowers or tests a count of references. */
  | 'counts'
  /** Moves a value out of a place that stays. */
  | 'takes'
  /** Takes the next value out of a collection. */
  | 'pops'
  /** Hands a pointer to a foreign function that may only free it. */
  | 'disposes'
  /** Calls a foreign function, which is unseen too. */
  | 'foreign'
  /** Runs code that cannot be read. */
  | 'unseen';

export type Resource = 'borrow' | 'lock' | 'channel' | 'file';

/** Each entry is `Type::function` or `module::function`, and `*` stands for the functions that no other entry names. */
const STD_OPERATIONS: readonly (readonly [Operation | undefined, string])[] = [
  [
    'io',
    'fs::* File::* OpenOptions::open DirBuilder::create Command::spawn Command::output Command::status Child::kill',
  ],
  ['io', 'TcpStream::* TcpListener::* UdpSocket::* UnixStream::* UnixListener::* UnixDatagram::*'],
  ['io', 'io::copy copy::copy io::read_to_string Stdin::read_line Path::exists Path::try_exists Path::is_file'],
  ['io', 'Path::is_dir Path::metadata Path::symlink_metadata Path::read_dir Path::read_link Path::canonicalize'],
  ['closes', 'fs::remove_file fs::remove_dir fs::remove_dir_all File::unlock TcpStream::shutdown UnixStream::shutdown'],
  ['writes', 'RefCell::replace RefCell::replace_with RefCell::take RefCell::swap OnceLock::set OnceCell::set'],
  ['writes', 'LocalKey::set LocalKey::replace LocalKey::take LocalKey::with_borrow_mut Sender::send SyncSender::send'],
  ['writes', 'SyncSender::try_send env::set_var env::remove_var env::set_current_dir panicking::set_hook'],
  ['sets', 'Cell::set Cell::replace Cell::take Cell::swap Cell::update Atomic::*'],
  ['reads', 'Cell::get Atomic::load RefCell::* Mutex::* RwLock::* LocalKey::get LocalKey::with_borrow env::var'],
  ['reads', 'env::var_os env::current_dir Receiver::try_recv Receiver::try_iter'],
  ['waits', 'JoinHandle::join ScopedJoinHandle::join Child::wait Child::wait_with_output Receiver::* Barrier::wait'],
  ['wakes', 'Waker::wake Waker::wake_by_ref Thread::unpark Condvar::notify_one Condvar::notify_all'],
  [
    'frees',
    'alloc::dealloc Allocator::deallocate GlobalAlloc::dealloc Box::from_raw Box::from_raw_in CString::from_raw',
  ],
  ['frees', 'Vec::from_raw_parts String::from_raw_parts ptr::drop_in_place pointer::drop_in_place ManuallyDrop::drop'],
  ['frees', 'NonNull::drop_in_place MaybeUninit::assume_init_drop'],
  ['counts', 'Atomic::fetch_sub Arc::strong_count Rc::strong_count Weak::strong_count Arc::from_raw Rc::from_raw'],
  ['counts', 'Arc::decrement_strong_count Rc::decrement_strong_count'],
  ['pops', 'Vec::pop Vec::swap_remove VecDeque::pop_front VecDeque::pop_back LinkedList::pop_front'],
  ['takes', 'Option::take mem::take mem::replace mem::swap ManuallyDrop::take ptr::read'],
  [undefined, 'Atomic::new Atomic::get_mut Atomic::into_inner Atomic::as_ptr RefCell::new RefCell::get_mut Mutex::new'],
  [undefined, 'RefCell::into_inner Mutex::get_mut Mutex::into_inner RwLock::new RwLock::get_mut RwLock::into_inner'],
];

const OPERATIONS_BY_PATH = new Map(
  STD_OPERATIONS.flatMap(([operation, paths]) => paths.split(' ').map((path) => [path, operation] as const)),
);

function holderOf({ owner, scope }: Def): string {
  if (owner?.kind !== 'impl') return (owner ?? scope).name;
  const { kind, name } = declaredTypeOf(owner);
  return kind === 'pointer' ? kind : scope.name === 'atomic' ? 'Atomic' : name;
}

export function operationOfStd(def: Def): Operation | undefined {
  const holder = holderOf(def);
  const path = `${holder}::${def.name}`;
  return OPERATIONS_BY_PATH.get(OPERATIONS_BY_PATH.has(path) ? path : `${holder}::*`);
}

export const isIoTrait = (trait: Def): boolean =>
  trait.isStd('Read', 'Write', 'BufRead', 'Seek') && trait.scope.path[0] === 'io';

/** What reading from the type or writing to it does. */
export function operationOfStream(stream: Ty): Operation | undefined {
  const type = stream.resolved.withoutReferences;
  if (type.isStd('BufWriter', 'LineWriter', 'BufReader', 'Box', 'RefMut', 'MutexGuard'))
    return operationOfStream(type.inner);
  if (type.kind === 'slice' || type.isStd('Vec', 'VecDeque', 'Cursor', 'Sink', 'Empty', 'String', 'Formatter'))
    return undefined;
  return type.isStd('Stdout', 'Stderr', 'StdoutLock', 'StderrLock') ? 'prints' : type.isUnknown ? 'unseen' : 'io';
}

/** What a value of the type lets go of when it is dropped. The types that wrap these are read by their fields. */
export function releasedByStd(type: Ty): Resource | undefined {
  if (type.isStd('Ref', 'RefMut')) return 'borrow';
  if (type.isStd('MutexGuard', 'RwLockReadGuard', 'RwLockWriteGuard', 'ReentrantLockGuard')) return 'lock';
  if (type.isStd('Sender', 'SyncSender', 'Receiver')) return 'channel';
  return type.isStd('OwnedFd') ? 'file' : undefined;
}

/** The resource that a method of the type works on. */
export function usedByStd(type: Ty): Resource | undefined {
  if (type.isStd('RefCell')) return 'borrow';
  if (type.isStd('Mutex', 'RwLock')) return 'lock';
  return releasedByStd(type) === 'channel' ? 'channel' : undefined;
}

/** The functions of the C library and of Windows whose standards say what they do. */
const SYSTEM_OPERATIONS = new Map<string, Operation>([
  ...'free munmap freeaddrinfo HeapFree LocalFree CoTaskMemFree'.split(' ').map((name) => [name, 'frees'] as const),
  ...'close fclose closedir closesocket CloseHandle flock'.split(' ').map((name) => [name, 'closes'] as const),
]);

const SOUNDS_FREEING = /free|delete|destroy|dispose|unref|release|finalize|cleanup|unmap/i;

/**
 * A foreign function has no body to read. Its name proves nothing, but among a library's bindings it is the only way to
 * tell the many handles that just own memory from the few that do more.
 */
export function operationsOfForeign(def: Def, isCalledByLibrary: boolean): Operation[] {
  const known = SYSTEM_OPERATIONS.get(def.name);
  if (known) return [known];
  const takesPointer = def.is('function') && signatureOf(def).parameters.some(({ kind }) => kind === 'pointer');
  if (takesPointer && SOUNDS_FREEING.test(def.name)) return [isCalledByLibrary ? 'frees' : 'disposes'];
  return isCalledByLibrary && /close|unlock|flock/i.test(def.name) ? ['closes'] : ['unseen', 'foreign'];
}
