/*
 * Go's generator has 607 cells, and its draw k adds the cells 333 - k and 606 - k. Seeding makes
 * each cell from three steps of a Lehmer generator and a constant. So the early draws need no other
 * cells, and those two are reached by jumping ahead and then stepping back.
 */
#include "schemes/systems/go_random.h"

enum {
    MODULUS = INT32_MAX,
    STEP_BACK = 1899818559, /* the inverse of the multiplier, 48271 */
    SEED_FOR_ZERO = 89482311,
};

/* The multiplier to the power 20 + 3 (cell + 1), which gives the last step of cells 333 and 606. */
static const uint64_t jumps[2] = {1079773482, 2140244399};

/*
 * The constants of each draw's two cells. They are the cells after 7.8e12 draws from seed 1, seeded
 * with shifts of 20 and 10 and no constants; X^7.8e12 modulo X^607 - X^334 - 1 yields them.
 */
static const uint64_t constants[HS_GO_DRAWS][2] = {
    {0xbfb2f4d968b759c3, 0x39a00a3a31c025c6}, {0x3b7fc3ad0d1cd36b, 0x7e57a19b735ef03b},
    {0xf11bfbb3ba3e0841, 0x74535a96cc7adfd7}, {0x031089e87fbab9a7, 0xe1de048dc78b382e},
    {0x967e3cd0f12b1c5f, 0xa8de655829aab207}, {0xbd640b6140802b1e, 0xfbba1e4a59b0c60c},
    {0x32a31118a95e425f, 0xe5b5e9385b202824}, {0x08137c3380f32523, 0xf579e080162896e9},
    {0x9024ebcbf8b8e6af, 0x51d3a3c351be10ec}, {0xa4e5a10d28659104, 0xa7f503a28f431ca9},
    {0xd7e75a07542451da, 0xc45166d9f6935ff8}, {0xc9a9cd708372db93, 0xc977d592999f2194},
    {0x331786d5a126f97f, 0x9516361749f6428a}, {0x2536b7a7602f6b4d, 0x287fea4c9695f3f4},
    {0xc444cf11f9840608, 0x395c6750aa42e65e}, {0x8b821c0b10054c75, 0x980aab2fff6bc784},
    {0x7e61315458970ccb, 0x64fcbfa01dca3978}, {0x0e7f5452a8c91ee0, 0x640a711eb0e49b41},
    {0x3fddae4163e010e4, 0xa848cc5d9cb0e150}, {0xcaeaccb927b0cb5c, 0xfc997227a4f07f8f},
    {0xd36a1f70d4f9a2ff, 0xaaf677bd80e30ac5}, {0x43385b68e51dbffc, 0x8358c5bb1248ac23},
    {0x5ee41cb40ca81e2c, 0x58143117e4e16555}, {0x048311a7625eabd9, 0x2c43fd0a9eaec04d},
    {0x3c7c1de5b3cc1dca, 0x4bd671b124b5701a}, {0xd3431110cdd7a998, 0x689a66ba46d1c3bd},
    {0x4f37aef6caf41c5d, 0x1266fbf77386b1db}, {0x9cbbb4be9a92c216, 0xcc7c533a7fca95d8},
    {0x552d69f0428dce6a, 0x7c91d10a8d75740e}, {0xf72709f96b28a3c7, 0x59e4a152525b1b29},
    {0xd556d17adcc5f6fb, 0x324fca6af2b5c1d1}, {0x79edb9a2a6a387df, 0x1f9eabdfdbe2b7bd},
    {0xc73eddfe111385e2, 0x92d7bb47a4afe838}, {0x1c910136c9fdf9c3, 0xee37e3669f7e9c66},
    {0x2aea572af8467560, 0x637e086dc78cf522}, {0x59d6a8cc7a082707, 0x22673e39d43ff99b},
    {0x8c0621f768220a97, 0x628dfe635c795586}, {0x036d8003387dd6db, 0x4947dddd6f3e9e07},
    {0x01fe31d8c7df7dc4, 0x77c265a71aebbe54}, {0xeac40d3f519d2893, 0xeb8d82b15491d607},
    {0x3faf8d9c775ca781, 0x5572e7ce34288668}, {0x639ba81c88d888a6, 0x666eb88d8701e16f},
    {0x8f89c0d3396a3b53, 0x9a77d2f2ef3bd843}, {0x8495a07683903295, 0x79753148c0e6c59f},
    {0x3d78cc365badbce1, 0x1d17558f6164030c}, {0x175ee40f58fbd971, 0x077e19b9a3f76000},
    {0x080ec57577219247, 0x400e2ba01968e7c4}, {0x43e0d0254b84715e, 0x5962428553d20814},
    {0x636925f5baf870cd, 0x7d45aa734f760b6d}, {0xcb336a1611227dbd, 0x85b650480fd8c2f4},
    {0xd85a90375e64310d, 0xd5f0bb8816e7e8fb}, {0x2b2b1fced929c282, 0x8c3787282349e832},
    {0x1fb7a7e17b9eccb0, 0xecdedd4ff0dd641b}, {0x2fa7be3ccf9d1645, 0x8417b417b011aec1},
    {0xd3d7e2863218d979, 0x058ccf98dc1843f7}, {0x5d436ca7585d28ca, 0x6079b0531ec90376},
    {0x1de1979bf5654dd5, 0xe242bb6bb4da36de}, {0x457eacfbb049eb22, 0x0a467ca8709a2bb6},
    {0xd396fc0d89f6e211, 0xd3c639c2087dc079}, {0x7e67d3bdb81bb611, 0x820547300a5d8af4},
    {0x91c1fb790e0d3a54, 0x2a0ffc0f7b301e5c}, {0x9c9c6cd28e91b74d, 0xde542c137b8384a4},
    {0x1427685b19caecdd, 0xad6e587f47afe7a6}, {0xcd39a909d7e68027, 0x04fc4ea5fb446c97},
};

void hs_go_random(int64_t seed, size_t count, uint32_t *draws)
{
    const uint64_t rest = (uint64_t)(seed % MODULUS + MODULUS) % MODULUS;
    const uint64_t start = rest > 0 ? rest : SEED_FOR_ZERO;
    uint64_t steps[2] = {start * jumps[0] % MODULUS, start * jumps[1] % MODULUS};
    for (size_t draw = 0; draw < count; draw++) {
        uint64_t cells[2] = {constants[draw][0], constants[draw][1]};
        for (unsigned shift = 0; shift <= 40; shift += 20) {
            for (size_t i = 0; i < 2; i++) {
                cells[i] ^= steps[i] << shift;
                steps[i] = steps[i] * STEP_BACK % MODULUS;
            }
        }
        draws[draw] = (uint32_t)((cells[0] + cells[1]) >> 31);
    }
}
