using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>Turns samples into log-mel energies or cepstra, a panel of frames at a time. Not thread-safe.</summary>
internal sealed class MelAnalyzer
{
    private const double WarpKnee = 0.8;

    private readonly FrontEndSettings settings;
    private readonly PowerSpectrum spectrum;
    private readonly float[] window, noiseEnergies, edge;
    private readonly Matrix filters, cosines;
    private readonly Panel frames, power, energies, cepstra;

    /// <param name="settings">The front end.</param>
    /// <param name="warp">How much higher the voice's resonances lie than a model expects.</param>
    public MelAnalyzer(FrontEndSettings settings, double warp = 1)
    {
        this.settings = settings;
        int length = settings.WindowLength;
        spectrum = new PowerSpectrum((int)BitOperations.RoundUpToPowerOf2((uint)length));
        window = [.. Enumerable.Range(0, length).Select(i => (float)(0.54 - (0.46 * double.CosPi(2.0 * i / (length - 1)))))];
        filters = MelFilters(settings, spectrum.Bins, warp);
        cosines = CosineTransform(settings.Cepstra, settings.MelBands);
        noiseEnergies = WhiteNoiseEnergies();
        edge = new float[length];
        (frames, power) = (new Panel(length), new Panel(spectrum.Bins));
        (energies, cepstra) = (new Panel(settings.MelBands), new Panel(settings.Cepstra));
    }

    public FrontEndSettings Settings => settings;

    /// <summary>All frames of a signal whose speech has the mean square <paramref name="speechPower"/>.</summary>
    public Matrix Analyze(ReadOnlySpan<float> samples, double speechPower)
    {
        var features = new Matrix(settings.FrameCount(samples.Length), settings.Dimension);
        Analyze(samples, 0, speechPower, features.Values);
        return features;
    }

    /// <summary>
    /// Fills <paramref name="features"/> with consecutive frames, the first of which stands for the samples from
    /// <paramref name="start"/>. The signal is mirrored at its ends.
    /// </summary>
    public void Analyze(ReadOnlySpan<float> samples, int start, double speechPower, Span<float> features) =>
        Finish(Energies(samples, start, features.Length / settings.Dimension), speechPower, features);

    /// <summary>
    /// The part of the analysis that does not need the level: panels of band energies for that many frames, in a rented array.
    /// </summary>
    public float[] Energies(ReadOnlySpan<float> samples, int start, int total)
    {
        float[] panels = ArrayPool<float>.Shared.Rent(Panel.Padded(total) * energies.Rows);
        for (int first = 0; first < total; first += Panel.Width)
        {
            CutFrames(samples, start + (first * settings.Shift), Math.Min(Panel.Width, total - first));
            ShapeFrames();
            spectrum.Compute(frames, power);
            MatrixProduct.Multiply(filters.View, power.View(power.Rows), panels.AsSpan(first * energies.Rows));
        }

        return panels;
    }

    /// <summary>
    /// The rest of the analysis, from the <see cref="Energies"/> of as many frames, which it returns to the pool.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(float[] panels, double speechPower, Span<float> features)
    {
        int dimension = settings.Dimension, total = features.Length / dimension;
        float floor = (float)Math.Max(speechPower * Math.Pow(10, -settings.FloorDecibels / 10), 1e-20);
        for (int first = 0; first < total; first += Panel.Width)
        {
            int count = Math.Min(Panel.Width, total - first);
            panels.AsSpan(first * energies.Rows, energies.Values.Length).CopyTo(energies.Values);
            for (int band = 0; band < energies.Rows; band++)
            {
                var noise = new Vector<float>(floor * noiseEnergies[band]);
                foreach (ref Vector<float> some in Lanes.Of(energies[band]))
                {
                    some += noise;
                }
            }

            LogDomain.Log(energies.Values);
            MatrixProduct.Multiply(cosines.View, energies.View(energies.Rows), cepstra.Values);
            ReadOnlySpan<float> result = (settings.Cepstra > 0 ? cepstra : energies).Values;
            for (int frame = 0; frame < count; frame++)
            {
                for (int i = 0; i < dimension; i++)
                {
                    features[((first + frame) * dimension) + i] = result[(i * Panel.Width) + frame];
                }
            }
        }

        ArrayPool<float>.Shared.Return(panels);
    }

    private static double Mel(double hertz) => 1127 * Math.Log(1 + (hertz / 700));

    // Frequencies, as shares of the highest, are divided by the warp up to a knee. Above it they make up the lost ground.
    private static double Unwarped(double share, double warp) =>
        share <= WarpKnee ? share / warp : 1 - ((1 - share) * (1 - (WarpKnee / warp)) / (1 - WarpKnee));

    private static Matrix MelFilters(FrontEndSettings settings, int bins, double warp)
    {
        var filters = new Matrix(settings.MelBands, bins);
        double nyquist = settings.SampleRate / 2.0, low = Mel(settings.LowHertz);
        double spacing = (Mel(settings.Bandwidth * nyquist) - low) / (settings.MelBands + 1);
        for (int bin = 0; bin < bins; bin++)
        {
            double hertz = warp == 1 ? nyquist * bin / (bins - 1) : nyquist * Unwarped(bin / (bins - 1.0), warp);
            double position = (Mel(hertz) - low) / spacing;
            for (int band = 0; band < settings.MelBands; band++)
            {
                filters[band, bin] = (float)Math.Max(0, 1 - Math.Abs(position - (band + 1)));
            }
        }

        return filters;
    }

    // The orthonormal DCT-II.
    private static Matrix CosineTransform(int cepstra, int bands)
    {
        var cosines = new Matrix(cepstra, bands);
        for (int k = 0; k < cepstra; k++)
        {
            for (int band = 0; band < bands; band++)
            {
                cosines[k, band] = (float)(Math.Sqrt((k == 0 ? 1.0 : 2.0) / bands) * double.CosPi(k * (band + 0.5) / bands));
            }
        }

        return cosines;
    }

    // What each band expects from white noise of unit variance. The constant serves bands too narrow to hold a bin.
    private float[] WhiteNoiseEnergies()
    {
        double emphasis = settings.PreEmphasis, windowEnergy = window.Sum(value => (double)value * value);
        double Gain(int bin) => 1 + (emphasis * emphasis) - (2 * emphasis * double.CosPi(bin / (filters.Columns - 1.0)));
        return [.. Enumerable.Range(0, filters.Rows).Select(band =>
            (float)(1e-3 + (windowEnergy * Enumerable.Range(0, filters.Columns).Sum(bin => filters[band, bin] * Gain(bin)))))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CutFrames(ReadOnlySpan<float> samples, int start, int count)
    {
        int first = start + ((settings.Shift - window.Length) / 2);
        if (count == Panel.Width && first >= 0 && first + ((count - 1L) * settings.Shift) + window.Length <= samples.Length)
        {
            frames.SetColumns(0, new MatrixView(samples[first..], count, window.Length, settings.Shift));
            return;
        }

        Span<float> columns = frames.Values;
        for (int frame = 0; frame < Panel.Width; frame++)
        {
            // Spare columns repeat the last frame, so that they hold ordinary numbers.
            int from = first + (Math.Min(frame, count - 1) * settings.Shift);
            ReadOnlySpan<float> source = from >= 0 && from <= samples.Length - window.Length
                ? samples.Slice(from, window.Length)
                : Mirrored(samples, from);
            for (int i = 0; i < source.Length; i++)
            {
                columns[(i * Panel.Width) + frame] = source[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Mirrored(ReadOnlySpan<float> samples, int from)
    {
        long period = 2L * samples.Length, at = ((from % period) + period) % period;
        for (int i = 0; i < edge.Length; i++, at = at + 1 < period ? at + 1 : 0)
        {
            edge[i] = samples[(int)(at < samples.Length ? at : period - 1 - at)];
        }

        return edge;
    }

    // Removes each frame's mean, then applies pre-emphasis and the Hamming window.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShapeFrames()
    {
        Span<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(frames.Values);
        int stride = Panel.Width / Vector<float>.Count;
        var emphasis = new Vector<float>((float)settings.PreEmphasis);
        for (int column = 0; column < stride; column++)
        {
            Vector<float> sum = default;
            for (int at = column; at < values.Length; at += stride)
            {
                sum += values[at];
            }

            Vector<float> mean = sum / window.Length, previous = values[column] - mean;
            for (int i = 0, at = column; i < window.Length; i++, at += stride)
            {
                Vector<float> current = values[at] - mean;
                values[at] = (current - (emphasis * previous)) * window[i];
                previous = current;
            }
        }
    }
}
