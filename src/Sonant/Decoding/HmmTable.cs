using System.Runtime.Intrinsics;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A phone's HMM laid out for one vector update. Lane 0 is the way in, and lanes 1 to 3 are the states.</summary>
/// <param name="Loop">The log probability of staying in each lane.</param>
/// <param name="Advance">The log probability of arriving in each lane from the one before.</param>
/// <param name="First">The tied state of lane 1.</param>
/// <param name="Second">The tied state of lane 2; a shorter HMM repeats its last.</param>
/// <param name="Third">The tied state of lane 3.</param>
/// <param name="Exit">The log probability of leaving the last state.</param>
internal readonly record struct PackedHmm(
    Vector128<float> Loop, Vector128<float> Advance, int First, int Second, int Third, float Exit);

/// <summary>The following phones, marked in <paramref name="Allows"/>, before which a phone has one and the same HMM.</summary>
internal sealed record FollowerGroup(int Id, int Hmm, bool[] Allows)
{
    public int[] Members { get; } = [.. Enumerable.Range(0, Allows.Length).Where(phone => Allows[phone])];
}

/// <summary>A phone after a given neighbour.</summary>
/// <param name="HmmBefore">Its HMM before each phone of the same word.</param>
/// <param name="Groups">The phones that may begin the next word, grouped by the HMM that they give it.</param>
internal sealed record FanOut(int[] HmmBefore, FollowerGroup[] Groups);

/// <summary>Numbers the distinct HMMs that phones have in context, as a search meets them. Not thread-safe.</summary>
/// <param name="hmms">The model's HMMs.</param>
/// <param name="ofPhones">True when the search's words are phones, so that any pair of them may or may not be in one
/// word.</param>
internal sealed class HmmTable(HmmSet hmms, bool ofPhones = false)
{
    private readonly Growable<PackedHmm> packed = new();
    private readonly Dictionary<(int, int, int), int> numbers = [];
    private readonly Dictionary<(int Hmm, string Followers), FollowerGroup> groupsByContent = [];
    private readonly List<FollowerGroup> groups = [];
    private readonly FanOut?[] fanOuts = new FanOut?[Neighbour.CountFor(hmms.Phones.Count) * hmms.Phones.Count];
    private readonly bool[] inContext = [.. Enumerable.Range(0, hmms.Phones.Count).Select(hmms.Tree.DependsOnContext)];

    public ReadOnlySpan<PackedHmm> Hmms => packed.Span;

    public int StatesPerPhone => hmms.StatesPerPhone;

    public int PhoneCount => inContext.Length;

    public int StateCount => hmms.Tree.StateCount;

    /// <summary>The tied states with which some phone begins.</summary>
    public int[] EntryStates { get; } =
        [.. Enumerable.Range(0, hmms.Phones.Count).SelectMany(phone => hmms.Tree.StatesAt(phone, 0))];

    public FollowerGroup Group(int id) => groups[id];

    /// <summary>Silence stands in for any left neighbour of a phone that ignores them.</summary>
    public int RelevantLeft(int left, int phone) => inContext[phone] ? left : PhoneSet.Silence;

    public FanOut FanOutOf(int left, int phone, bool startsWord)
    {
        left = Neighbour.Of(RelevantLeft(left, phone), startsWord);
        return fanOuts[(left * inContext.Length) + phone] ??= BuildFanOut(left, phone);
    }

    private FanOut BuildFanOut(int left, int phone)
    {
        int[] HmmsBefore(int after, bool endsWord) =>
            [.. Enumerable.Range(0, inContext.Length).Select(right =>
                NumberOf(after, phone, Neighbour.Of(right, endsWord || right == PhoneSet.Silence)))];

        int inner = Neighbour.Of(Neighbour.PhoneOf(left), left == Neighbour.Pause);
        int[][] endings = ofPhones
            ? [HmmsBefore(left, true), HmmsBefore(left, false), HmmsBefore(inner, true), HmmsBefore(inner, false)]
            : [HmmsBefore(left, true)];
        bool[] Followers(int hmm)
        {
            var allows = new bool[inContext.Length];
            foreach (int[] ending in endings)
            {
                for (int right = 0; right < allows.Length; right++)
                {
                    allows[right] |= ending[right] == hmm;
                }
            }

            return allows;
        }

        return new FanOut(
            HmmsBefore(left, false),
            [.. endings.SelectMany(each => each).Distinct().Select(hmm => GroupOf(hmm, Followers(hmm)))]);
    }

    private FollowerGroup GroupOf(int hmm, bool[] allows)
    {
        (int, string) key = (hmm, new string(Array.ConvertAll(allows, allowed => allowed ? '1' : '0')));
        if (!groupsByContent.TryGetValue(key, out FollowerGroup? group))
        {
            groups.Add(groupsByContent[key] = group = new FollowerGroup(groups.Count, hmm, allows));
        }

        return group;
    }

    private int NumberOf(int left, int phone, int right)
    {
        int length = hmms.StatesPerPhone;
        int StateAt(int position) => hmms.Tree.StateOf(left, phone, right, Math.Min(position, length - 1));
        (int first, int second, int third) = (StateAt(0), StateAt(1), StateAt(2));
        if (!numbers.TryGetValue((first, second, third), out int number))
        {
            const float Never = LogDomain.Zero;
            numbers[(first, second, third)] = number = packed.Add(new PackedHmm(
                Vector128.Create(Never, hmms.LogLoop[first], hmms.LogLoop[second], hmms.LogLoop[third]),
                Vector128.Create(Never, 0, length > 1 ? hmms.LogExit[first] : Never, length > 2 ? hmms.LogExit[second] : Never),
                first, second, third, hmms.LogExit[third]));
        }

        return number;
    }
}
