/* Preload this to give flock the rule of NFS in flock(2): an exclusive lock needs a file that is
   open for writing. With NO_LOCKS defined, it imitates a file system that has no locks at all. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int flock(int descriptor, int operation) {
#ifdef NO_LOCKS
    errno = ENOLCK;
    return -1;
#endif
    struct stat status;
    fstat(descriptor, &status);
    int read_only = (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY;
    if ((operation & LOCK_EX) && S_ISREG(status.st_mode) && read_only) {
        errno = EBADF;
        return -1;
    }
    return syscall(SYS_flock, descriptor, operation);
}
