using System.Text;

namespace Sonant.Text;

/// <summary>Collects the speech of a transcript into passages. A new one starts at each speaker label and time stamp.</summary>
internal sealed class PassageBuilder
{
    // A transcript whose first stamp is later than this gives times of day or a tape's time code, which are no guide.
    private const double MaxFirstStampSeconds = 3600;

    private readonly List<TranscriptPassage> passages = [];
    private readonly StringBuilder text = new();
    private string? speaker;
    private double? start, end, firstStamp;

    public void StartTurn(string name)
    {
        EndPassage();
        speaker = name;
    }

    /// <summary>Gives the times of the speech that follows.</summary>
    public void StartAt(double startSeconds, double? endSeconds)
    {
        EndPassage();
        firstStamp ??= startSeconds;
        start = startSeconds;
        end = endSeconds > startSeconds ? endSeconds : null;
    }

    /// <summary>Gives the time at which the speech so far ends, and after which the next starts.</summary>
    public void EndAt(double seconds)
    {
        if (!(seconds <= start))
        {
            end = seconds;
        }

        StartAt(seconds, null);
    }

    public void AddLine(string speech)
    {
        if (!string.IsNullOrWhiteSpace(speech))
        {
            text.Append(text.Length > 0 ? "\n" : "").Append(speech.Trim());
        }
    }

    public IReadOnlyList<TranscriptPassage> Finish()
    {
        EndPassage();
        return firstStamp >= MaxFirstStampSeconds
            ? [.. passages.Select(passage => passage with { Start = null, End = null })]
            : passages;
    }

    // Times that no speech has followed yet are kept for the next passage.
    private void EndPassage()
    {
        if (text.Length > 0)
        {
            passages.Add(new TranscriptPassage(speaker, text.ToString()) { Start = start, End = end });
            text.Clear();
            start = end = null;
        }
    }
}
