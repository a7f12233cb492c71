import { scratch } from './scratch';

// No test reads or fills the cache of the person who runs it.
process.env.XDG_CACHE_HOME = scratch();
